using System;
using System.Collections.Generic;
using System.Linq;

namespace Terrace
{
    /// <summary>
    /// Chooses the chunks around a player, as the leaves of a quadtree. A chunk is split if the player is within a distance
    /// that grows by the chunk's diagonal from each lod to the next, so neighbours differ by at most one lod.
    /// </summary>
    sealed class Rings
    {
        const int MostLod = 8;
        // A player who goes back and forth by less than this fetches nothing twice.
        const double Slack = 0.5;

        HashSet<ChunkKey> split = new HashSet<ChunkKey>();

        /// <summary>The nearest come first. Lengths count in ordinary chunks, and <paramref name="far"/> is at least the radius.</summary>
        public List<ChunkKey> Lay(double x, double z, double radius, double far, ChunkRect bounds, Predicate<ChunkKey> isHeld)
        {
            HashSet<ChunkKey> wasSplit = split;
            split = new HashSet<ChunkKey>();
            var open = new Stack<ChunkKey>();
            for (int j = Root(z - far - Slack); j <= Root(z + far + Slack); ++j)
            {
                for (int i = Root(x - far - Slack); i <= Root(x + far + Slack); ++i) open.Push(new ChunkKey(i, j, MostLod));
            }
            var gaps = new Dictionary<ChunkKey, double>();
            while (open.Count > 0)
            {
                ChunkKey key = open.Pop();
                ChunkRect area = key.Covered();
                double dx = Math.Max(0, Math.Max(area.MinX - x, x - area.MaxX - 1));
                double dz = Math.Max(0, Math.Max(area.MinZ - z, z - area.MaxZ - 1));
                double gap = Math.Sqrt(dx * dx + dz * dz);
                if (gap > far + Slack || !area.Meets(bounds)) continue;
                if (key.Lod > 0 && gap <= radius + Math.Sqrt(2) * ((1 << key.Lod) - 2) + (wasSplit.Contains(key) ? Slack : 0))
                {
                    split.Add(key);
                    for (int k = 0; k < 4; ++k) open.Push(new ChunkKey(2 * key.X + k % 2, 2 * key.Z + k / 2, key.Lod - 1));
                }
                else if (gap <= far || isHeld(key))
                {
                    gaps[key] = gap;
                }
            }
            return gaps.Keys.OrderBy(key => gaps[key]).ToList();
        }

        static int Root(double chunks) => (int)Math.Floor(Math.Max(-1e9, Math.Min(chunks, 1e9))) >> MostLod;
    }
}
