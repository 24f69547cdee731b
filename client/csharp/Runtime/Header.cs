using System.Linq;

namespace Terrace
{
    /// <summary>A point in metres, with +Y up.</summary>
    public struct Point
    {
        public double X, Y, Z;

        public Point(double x, double y, double z)
        {
            X = x;
            Y = y;
            Z = z;
        }

        internal Point(Json json) : this(json["x"].Number, json["y"].Number, json["z"].Number) { }
    }

    /// <summary>Ordinary chunks, both corners included.</summary>
    struct ChunkRect
    {
        public long MinX, MinZ, MaxX, MaxZ;

        public ChunkRect(Json json)
        {
            MinX = (long)json["min"]["x"].Number;
            MinZ = (long)json["min"]["z"].Number;
            MaxX = (long)json["max"]["x"].Number;
            MaxZ = (long)json["max"]["z"].Number;
        }

        public bool Meets(ChunkRect other) => MinX <= other.MaxX && other.MinX <= MaxX && MinZ <= other.MaxZ && other.MinZ <= MaxZ;
    }

    /// <summary>The facts that hold for a whole map. header.proto says what each means.</summary>
    public sealed class Header
    {
        /// <summary>Every field, such as <c>All["match"]["spawns"]</c>, in the map's axes.</summary>
        public readonly Json All;
        public readonly string MapId;
        public readonly double ChunkSize, Unit, HeightUnit, Overhang;
        /// <summary>By a face's level, and by a placement's type.</summary>
        public readonly string[] Biomes, ObjectTypes;
        internal readonly ChunkRect Bounds;

        public Header(Json json)
        {
            All = json;
            MapId = json["map_id"].Text;
            ChunkSize = json["chunk_size"].Number;
            Unit = json["unit"].Number;
            HeightUnit = json["height_unit"].Number;
            Overhang = json["overhang"].Number;
            Biomes = json["levels"].Items.Select(level => level["biome"].Text).ToArray();
            ObjectTypes = json["object_types"].Items.Select(type => type.Text).ToArray();
            Bounds = new ChunkRect(json["bounds"]);
        }
    }
}
