using System;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;
using System.Threading.Tasks;

namespace Terrace
{
    /// <summary>A world's edits, each with the chunks that the server says it reaches. A list never changes.</summary>
    sealed class EditList
    {
        // These keep a request for reaches within the server's limits.
        const int MostBatchEdits = 128, MostBatchBytes = 100000;

        SortedDictionary<ulong, Entry> entries = new SortedDictionary<ulong, Entry>();
        ulong lastId;
        // What the change that made this list added or withdrew.
        readonly List<Entry> changed = new List<Entry>();
        public readonly List<ulong> AddedIds = new List<ulong>();

        public IEnumerable<Json> All => entries.Values.Select(entry => entry.Edit);
        public IEnumerable<Json> Showing(ChunkKey key) => entries.Values.Where(entry => entry.Shows(key)).Select(entry => entry.Edit);
        public bool ChangeReaches(ChunkKey key) => changed.Any(entry => entry.Shows(key));

        /// <summary>An edit with no id gets the next. One with a known id takes that edit's place.</summary>
        public async Task<EditList> ChangedBy(IReadOnlyList<Json> added, IEnumerable<ulong> withdrawn, Func<IEnumerable<Json>, Task<Json>> findReaches)
        {
            var list = new EditList { entries = new SortedDictionary<ulong, Entry>(entries) };
            list.lastId = added.Where(edit => !edit["id"].IsNull).Select(IdOf).Aggregate(lastId, Math.Max);
            list.AddedIds.AddRange(added.Select(edit => edit["id"].IsNull ? checked(++list.lastId) : IdOf(edit)));
            if (list.AddedIds.Distinct().Count() < added.Count) throw new ArgumentException("Two of the edits have the same id.");
            foreach (ulong id in withdrawn.Concat(list.AddedIds))
            {
                if (list.entries.TryGetValue(id, out Entry old)) list.changed.Add(old);
                list.entries.Remove(id);
            }
            for (int next = 0; next < added.Count;)
            {
                var batch = new List<Entry>();
                for (int bytes = 0; next < added.Count && batch.Count < MostBatchEdits && bytes < MostBatchBytes; ++next)
                {
                    ulong id = list.AddedIds[next];
                    batch.Add(list.entries[id] = new Entry { Edit = added[next].With("id", Json.Of(id.ToString())) });
                    bytes += list.entries[id].Bytes = list.entries[id].Edit.ToString().Length + 1;
                }
                foreach (Json reach in (await findReaches(batch.Select(entry => entry.Edit)))["edits"].Items)
                {
                    list.entries[IdOf(reach)].Reach = new ChunkRect(reach);
                    list.entries[IdOf(reach)].MostLod = (int)reach["most_lod"].Number;
                }
                list.changed.AddRange(batch);
            }
            return list;
        }

        /// <summary>Throws if the edits that reach some chunk would not fit a request, which could then never load.</summary>
        public void CheckFits(int room)
        {
            var totals = new Dictionary<ChunkKey, int>();
            foreach (Entry entry in entries.Values.Where(each => each.MostLod >= 0))
            {
                for (long z = entry.Reach.MinZ; z <= entry.Reach.MaxZ; ++z)
                {
                    for (long x = entry.Reach.MinX; x <= entry.Reach.MaxX; ++x)
                    {
                        var key = new ChunkKey((int)x, (int)z);
                        totals.TryGetValue(key, out int total);
                        if ((totals[key] = total + entry.Bytes) > room) throw new ArgumentException($"The edits of chunk {key} take over {room} bytes; withdraw some.");
                    }
                }
            }
        }

        static ulong IdOf(Json edit) => ulong.TryParse(edit["id"].Text, NumberStyles.None, CultureInfo.InvariantCulture, out ulong id)
            ? id : throw new ArgumentException($"An edit's id is {edit["id"]}; it must be a whole number.");

        sealed class Entry
        {
            public Json Edit;
            public int Bytes;
            public ChunkRect Reach;
            // It stays below 0 for an edit that lies off the map.
            public int MostLod = -1;

            // A far chunk's faces stick out by under a sixteenth of it.
            public bool Shows(ChunkKey key) => key.Lod <= MostLod && Reach.Meets(key.Covered(key.Lod == 0 ? 0 : Math.Max(1, (1 << key.Lod) / 16)));
        }
    }
}
