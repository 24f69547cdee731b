using System;
using System.Linq;

namespace Terrace
{
    /// <summary>Tells a chunk from all others of its map. It covers 2^Lod ordinary chunks a side.</summary>
    public struct ChunkKey : IEquatable<ChunkKey>
    {
        public readonly int X, Z, Lod;

        public ChunkKey(int x, int z, int lod = 0)
        {
            X = x;
            Z = z;
            Lod = lod;
        }

        public bool Equals(ChunkKey other) => X == other.X && Z == other.Z && Lod == other.Lod;
        public override bool Equals(object other) => other is ChunkKey key && Equals(key);
        public override int GetHashCode() => unchecked((X * 65599 + Z) * 31 + Lod);
        public override string ToString() => FormattableString.Invariant($"{X},{Z}{(Lod > 0 ? " at lod " + Lod : "")}");

        internal ChunkRect Covered(int margin = 0) => new ChunkRect
        {
            MinX = ((long)X << Lod) - margin,
            MinZ = ((long)Z << Lod) - margin,
            MaxX = ((X + 1L) << Lod) - 1 + margin,
            MaxZ = ((Z + 1L) << Lod) - 1 + margin,
        };
    }

    public enum Surface { Natural, River, Lake, Road, Crossing, Pad }

    /// <summary>What a triangle is.</summary>
    public struct Face
    {
        public readonly ushort Bits;

        public Face(ushort bits) { Bits = bits; }

        public int Level => Bits & 31;
        public bool Wall => (Bits >> 5 & 3) == 1;
        public bool Ramp => (Bits >> 5 & 3) == 2;
        public bool Walkable => (Bits & 128) != 0;
        public int Theme => Bits >> 8 & 15;
        public bool Water => (Bits & 4096) != 0;
        public Surface Surface => (Surface)(Bits >> 13);
    }

    /// <summary>Triangles as the server sends them, in its axes and steps.</summary>
    public sealed class Geometry
    {
        public readonly short[] Positions;
        public readonly ushort[] Indices, Faces;
        internal FaceGrid Grid;

        internal Geometry(Fields message, ulong first)
        {
            Positions = message.Array<short>(first, 2);
            Indices = message.Array<ushort>(first + 1, 2);
            Faces = message.Array<ushort>(first + 2, 2);
            if (Indices.Length != 3 * Faces.Length || Indices.Any(i => 3 * i + 2 >= Positions.Length)) throw Fields.Damaged();
        }
    }

    /// <summary>A chunk in the plain encoding of chunk.proto. A part that was not asked for is empty.</summary>
    public sealed class Chunk
    {
        public readonly ChunkKey Key;
        public readonly ulong Hash;
        public readonly Geometry Geometry, Collision;
        /// <summary>sRGB red, green and blue for each face.</summary>
        public readonly byte[] Colors;
        public readonly ushort[] Navigation;
        internal readonly ulong[] Ids;
        internal readonly int[] Types;
        internal readonly float[] Places, Yaws, Scales, Radii;

        /// <param name="bytes">As /v1/chunk gives them.</param>
        /// <exception cref="System.IO.InvalidDataException">They are not a chunk whose arrays fit each other.</exception>
        public Chunk(byte[] bytes)
        {
            Fields message = new Fields(bytes), coord = message.Message(1), objects = message.Message(10);
            if (message.Bytes(2).Length != 8) throw Fields.Damaged();
            Key = new ChunkKey(coord.Signed(1), coord.Signed(2), message.Number(13));
            Hash = message.Array<ulong>(2, 8)[0];
            Geometry = new Geometry(message, 6);
            Colors = message.Bytes(9);
            Navigation = message.Array<ushort>(11, 2);
            Collision = new Geometry(message.Message(14), 3);
            Ids = objects.Array<ulong>(1, 8);
            Types = objects.Varints(2);
            Places = objects.Array<float>(3, 4);
            Yaws = objects.Array<float>(4, 4);
            Scales = objects.Array<float>(5, 4);
            Radii = objects.Array<float>(6, 4);
            int[] counts = { Types.Length, Places.Length / 3, Yaws.Length, Scales.Length, Radii.Length };
            bool colored = Colors.Length == 0 || Colors.Length == 3 * message.Number(5);
            if (!colored || counts.Any(count => count != Ids.Length)) throw Fields.Damaged();
        }
    }
}
