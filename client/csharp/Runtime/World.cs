using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using static System.FormattableString;

namespace Terrace
{
    /// <summary>Apply both lists within one frame, <see cref="Removed"/> first.</summary>
    public sealed class Changes
    {
        public Chunk[] Removed, Added;
        /// <summary>Of the edits that were added.</summary>
        public IReadOnlyList<ulong> EditIds = new ulong[0];
    }

    /// <summary>The face that a ray straight down meets first.</summary>
    public struct Ground
    {
        public double Height;
        public Face Face;
        public string Biome;
    }

    /// <summary>
    /// Keeps the chunks around a player, with the game's edits in them. Use it from one thread, such as Unity's main one.
    /// Positions are the scene's, in Unity's axes. Edits, queries and the header use the map's: see <see cref="ToMap"/>.
    /// </summary>
    public sealed class World
    {
        // In chunks, as for ExploreWorld.
        const int MostRadius = 16, MostFarRadius = 1024;
        const int MostBodyBytes = 512 << 10;

        /// <summary>In metres. The player gets ordinary chunks within the first, and far ones from there to the second.</summary>
        public double Radius = 192, FarRadius;
        public Header Header { get; private set; }
        /// <summary>The point of the map that is the scene's origin.</summary>
        public Point Origin { get; private set; }
        public IReadOnlyDictionary<ChunkKey, Chunk> Chunks => chunks;

        // It is replaced and never changed, since outside Unity a step ends on a thread of the pool.
        volatile Dictionary<ChunkKey, Chunk> chunks = new Dictionary<ChunkKey, Chunk>();
        readonly Rings rings = new Rings();
        // One step runs at a time, so all held chunks always have the same edits.
        readonly SemaphoreSlim turn = new SemaphoreSlim(1);
        EditList edits = new EditList();
        Client client;
        string name, parts;
        Json recipe;
        Point player;

        World() { }

        /// <param name="recipe">The text of a recipe file, in strict JSON.</param>
        /// <param name="parts">As for /v1/chunk. A game server may add <c>geometry=false&amp;colors=false</c>.</param>
        /// <exception cref="TerraceException">The server refuses the map.</exception>
        public static async Task<World> Open(Client client, string seed, string preset = "island", string recipe = null, string parts = "collision=true")
        {
            var world = new World
            {
                client = client,
                name = $"seed={Uri.EscapeDataString(seed)}&preset={Uri.EscapeDataString(preset)}",
                parts = parts,
                recipe = Json.Parse(string.IsNullOrWhiteSpace(recipe) ? "{}" : recipe),
            };
            if (!world.recipe["edits"].IsNull) throw new ArgumentException("Give edits to Edit, and not in the recipe.");
            world.Header = new Header(await world.Query("header", parts));
            world.Radius = 1.5 * world.Header.ChunkSize;
            return world;
        }

        public Point ToMap(Point scene) => new Point(Origin.X - scene.X, scene.Y, Origin.Z + scene.Z);
        public Point FromMap(Point map) => new Point(Origin.X - map.X, map.Y, map.Z - Origin.Z);

        /// <summary>Where the chunk's meshes and instances count from.</summary>
        public Point PositionOf(ChunkKey key) => FromMap(new Point(key.Covered().MinX * Header.ChunkSize, 0, key.Covered().MinZ * Header.ChunkSize));

        /// <summary>Says where the player is. <see cref="Update"/> does the rest.</summary>
        public void MoveTo(Point scene) =>
            player = Math.Abs(scene.X) + Math.Abs(scene.Z) < double.PositiveInfinity ? ToMap(scene) : throw new ArgumentException("The player's position is not finite.");

        /// <summary>Makes the chunk corner nearest to a point the scene's origin, so that floats stay exact there.</summary>
        /// <returns>What to add to the position of all that the scene already has.</returns>
        public Point MoveOrigin(Point scene)
        {
            double size = Header.ChunkSize, x = Math.Round(scene.X / size) * size, z = Math.Round(scene.Z / size) * size;
            Origin = ToMap(new Point(x, 0, z));
            return new Point(-x, 0, -z);
        }

        /// <summary>
        /// Fetches the nearest few chunks that are missing, and drops those that are no longer needed. If it throws,
        /// nothing has changed, and a later call goes on from there.
        /// </summary>
        /// <returns>Null once the chunks suit the player's position.</returns>
        public Task<Changes> Update() => InTurn(async () =>
        {
            double size = Header.ChunkSize, radius = (Radius + Header.Overhang) / size;
            if (!(Radius >= 0 && Radius <= MostRadius * size && FarRadius >= 0 && FarRadius <= MostFarRadius * size))
            {
                throw new ArgumentException($"Radius must be 0 to {MostRadius * size}, and FarRadius 0 to {MostFarRadius * size}.");
            }
            List<ChunkKey> wanted = rings.Lay(player.X / size, player.Z / size, radius, Math.Max(radius, FarRadius / size), Header.Bounds, chunks.ContainsKey);
            List<ChunkKey> missing = wanted.FindAll(key => !chunks.ContainsKey(key));
            Chunk[] added = await Fetch(missing.Take(Client.ParallelRequests).ToList(), edits);
            // A chunk stays until all that take its place are there, so the ground has no hole.
            Chunk[] removed = chunks.Keys.Except(wanted)
                .Where(key => !missing.Skip(added.Length).Any(other => other.Covered().Meets(key.Covered())))
                .Select(key => chunks[key]).ToArray();
            return added.Length + removed.Length > 0 ? Swap(removed, added) : null;
        });

        /// <summary>Changes the edits, and fetches the chunks that they change. If it throws, nothing has changed.</summary>
        /// <param name="add">JSON: one edit, a list, or what <see cref="SaveEdits"/> gave. An edit with no id gets the next.</param>
        public Task<Changes> Edit(string add, params ulong[] withdraw) => InTurn(async () =>
        {
            Json given = Json.Parse(add ?? "[]");
            string mapId = given["map_id"].IsNull ? "" : given["map_id"].Text;
            if (mapId != "" && !Header.MapId.Equals(mapId, StringComparison.OrdinalIgnoreCase))
            {
                throw new ArgumentException($"The edits are for the map {mapId}, and this is {Header.MapId}.");
            }
            IReadOnlyList<Json> added = !given["edits"].IsNull ? given["edits"].Items : given.IsList ? given.Items : new[] { given };
            EditList list = await edits.ChangedBy(added, withdraw, some => client.RequestJson($"reach?{name}", BodyWith(some)));
            list.CheckFits(MostBodyBytes - recipe.ToString().Length - 16);
            Chunk[] fresh = await Fetch(chunks.Keys.Where(list.ChangeReaches).ToList(), list);
            fresh = Array.FindAll(fresh, chunk => chunk.Hash != chunks[chunk.Key].Hash);
            edits = list;
            Changes changes = Swap(Array.ConvertAll(fresh, chunk => chunks[chunk.Key]), fresh);
            changes.EditIds = list.AddedIds;
            return changes;
        });

        /// <summary>The text of a file of edits.</summary>
        public string SaveEdits() => $"{{\"version\":1,\"map_id\":\"{Header.MapId}\",\"edits\":{Json.Of(edits.All)}}}\n";

        /// <summary>Null where no ordinary chunk is held. A chunk with no geometry counts by its collision part.</summary>
        public Ground? GroundAt(Point scene)
        {
            Point at = ToMap(scene);
            double size = Header.ChunkSize, reach = Header.Overhang, top = double.NegativeInfinity;
            if (!(Math.Abs(at.X) + Math.Abs(at.Z) < 1e9 * size)) return null;
            var face = new Face();
            // Near its border, the face over a point may belong to a neighbouring chunk.
            for (int j = (int)Math.Floor((at.Z - reach) / size); j * size <= at.Z + reach; ++j)
            {
                for (int i = (int)Math.Floor((at.X - reach) / size); i * size <= at.X + reach; ++i)
                {
                    if (!chunks.TryGetValue(new ChunkKey(i, j), out Chunk chunk)) continue;
                    Geometry geometry = chunk.Geometry.Faces.Length > 0 ? chunk.Geometry : chunk.Collision;
                    geometry.Grid = geometry.Grid ?? new FaceGrid(geometry);
                    geometry.Grid.Raise((at.X - i * size) / Header.Unit, (at.Z - j * size) / Header.Unit, ref top, ref face);
                }
            }
            if (double.IsInfinity(top)) return null;
            return new Ground { Height = top * Header.HeightUnit, Face = face, Biome = Header.Biomes[face.Level] };
        }

        /// <summary>Whether a point lies within the map's outline.</summary>
        public bool Covers(Point scene)
        {
            double width = Header.All["half_width"].Number, depth = Header.All["half_depth"].Number;
            return width == 0 || (Math.Abs(ToMap(scene).X) < width && Math.Abs(ToMap(scene).Z) < depth);
        }

        /// <summary>Asks "surface", "places" or "features" about this map, without the edits.</summary>
        public Task<Json> Query(string route, string parameters) => client.RequestJson($"{route}?{name}&{parameters}", recipe);

        /// <summary>A match's spawn, or else free ground near the middle of the unedited map.</summary>
        public async Task<Point> FindStart(int spawn = 0)
        {
            IReadOnlyList<Json> spawns = Header.All["match"]["spawns"].Items;
            if (spawn < spawns.Count) return FromMap(new Point(spawns[spawn]["position"]));
            foreach (double half in new[] { 0.125, 1, 4 }.Select(count => count * Header.ChunkSize))
            {
                Json places = (await Query("places", Invariant($"area={-half},{-half}:{half},{half}&count=1")))["places"];
                if (places.Items.Count > 0) return FromMap(new Point(places.Items[0]["position"]));
            }
            return FromMap(new Point());
        }

        Json BodyWith(IEnumerable<Json> some)
        {
            Json list = Json.Of(some);
            return list.Items.Count > 0 ? recipe.With("edits", list) : recipe;
        }

        async Task<Chunk[]> Fetch(List<ChunkKey> keys, EditList list)
        {
            var fetched = new List<Chunk>();
            while (fetched.Count < keys.Count)
            {
                fetched.AddRange(await Task.WhenAll(keys.Skip(fetched.Count).Take(Client.ParallelRequests).Select(async key =>
                {
                    string target = Invariant($"chunk?{name}&at={key.X},{key.Z}&{(key.Lod > 0 ? "lod=" + key.Lod : parts)}");
                    return new Chunk(await client.Request(target, BodyWith(list.Showing(key))).ConfigureAwait(false));
                })));
            }
            return fetched.ToArray();
        }

        Changes Swap(Chunk[] removed, Chunk[] added)
        {
            var next = new Dictionary<ChunkKey, Chunk>(chunks);
            foreach (Chunk chunk in removed) next.Remove(chunk.Key);
            foreach (Chunk chunk in added) next[chunk.Key] = chunk;
            chunks = next;
            return new Changes { Removed = removed, Added = added };
        }

        async Task<Changes> InTurn(Func<Task<Changes>> step)
        {
            await turn.WaitAsync();
            try
            {
                return await step();
            }
            finally
            {
                turn.Release();
            }
        }
    }
}
