using System;
using System.Linq;
using System.Text.RegularExpressions;

namespace Terrace
{
    /// <summary>Triangles in Unity's axes: left-handed, +Y up, with clockwise fronts. The map's x is negated.</summary>
    public sealed class MeshData
    {
        /// <summary>Three numbers a vertex, in metres from the chunk's position. A collider has no normals.</summary>
        public float[] Positions, Normals;
        /// <summary>sRGB red, green and blue for each vertex. A collider has none.</summary>
        public byte[] Colors;
        public int[] Triangles;
    }

    /// <summary>An object, in Unity's axes. It blocks the ground within its radius.</summary>
    public struct Instance
    {
        public ulong Id;
        public string Type;
        /// <summary>From the chunk's position.</summary>
        public Point Offset;
        public float YawDegrees, Scale, Radius;
    }

    /// <summary>Turns chunks into the arrays that a renderer or a physics engine takes.</summary>
    public static class Meshes
    {
        /// <summary>Flat-shaded, with three vertices a face and at most 65,535 in all. Without colours it is white.</summary>
        public static MeshData Render(Header header, Chunk chunk) =>
            ShadeFlat(Shared(header, chunk, chunk.Geometry), (face, channel) => chunk.Colors.Length > 0 ? chunk.Colors[3 * face + channel] : 255);

        /// <summary>Of the collision part if the chunk has one, and otherwise of its geometry. Faces keep their order.</summary>
        public static MeshData Collider(Header header, Chunk chunk) =>
            Shared(header, chunk, chunk.Collision.Faces.Length > 0 ? chunk.Collision : chunk.Geometry);

        public static Instance[] Instances(Header header, Chunk chunk) => chunk.Ids.Select((id, i) => new Instance
        {
            Id = id,
            Type = header.ObjectTypes[chunk.Types[i]],
            Offset = new Point(-chunk.Places[3 * i], chunk.Places[3 * i + 1], chunk.Places[3 * i + 2]),
            YawDegrees = (float)(-chunk.Yaws[i] * 180 / Math.PI),
            Scale = chunk.Scales[i],
            Radius = chunk.Radii[i],
        }).ToArray();

        /// <summary>The built-in model of a type. Variants past the third repeat the first three, and other names get a post.</summary>
        /// <param name="catalog">What /v1/models gives.</param>
        public static MeshData Model(Header header, Json catalog, string type)
        {
            string name = Regex.Replace(type, "_([4-9])$", match => new[] { "_3", "", "_2" }[int.Parse(match.Groups[1].Value) % 3]);
            Json model = catalog["models"][name].IsNull ? catalog["stand_in"] : catalog["models"][name];
            double scale = header.All["recipe"]["model_scale"].Number;
            MeshData shared = Mirror(
                model["positions"].Items.Select(metres => (float)(metres.Number * scale)).ToArray(),
                model["indices"].Items.Select(index => (int)index.Number).ToArray());
            return ShadeFlat(shared, (face, channel) => (int)model["colors"].Items[shared.Triangles[3 * face]].Number >> (16 - 8 * channel));
        }

        static MeshData Shared(Header header, Chunk chunk, Geometry geometry)
        {
            double unit = header.Unit * (1 << chunk.Key.Lod);
            return Mirror(
                geometry.Positions.Select((steps, i) => (float)(steps * (i % 3 == 1 ? header.HeightUnit : unit))).ToArray(),
                Array.ConvertAll(geometry.Indices, index => (int)index));
        }

        static MeshData Mirror(float[] positions, int[] corners)
        {
            for (int i = 0; i < positions.Length; i += 3) positions[i] = -positions[i];
            for (int i = 0; i < corners.Length; i += 3) Array.Reverse(corners, i + 1, 2);
            return new MeshData { Positions = positions, Triangles = corners };
        }

        static MeshData ShadeFlat(MeshData shared, Func<int, int, int> color)
        {
            int count = shared.Triangles.Length;
            float[] p = new float[3 * count], normals = new float[3 * count], normal = new float[3];
            var colors = new byte[3 * count];
            for (int i = 0; i < p.Length; ++i) p[i] = shared.Positions[3 * shared.Triangles[i / 3] + i % 3];
            for (int at = 0; at < p.Length; at += 9)
            {
                for (int axis = 0; axis < 3; ++axis)
                {
                    int j = at + (axis + 1) % 3, k = at + (axis + 2) % 3;
                    normal[axis] = (p[j + 3] - p[j]) * (p[k + 6] - p[k]) - (p[k + 3] - p[k]) * (p[j + 6] - p[j]);
                }
                double length = Math.Sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
                for (int i = 0; i < 9; ++i)
                {
                    normals[at + i] = length > 0 ? (float)(normal[i % 3] / length) : 0;
                    colors[at + i] = unchecked((byte)color(at / 9, i % 3));
                }
            }
            return new MeshData { Positions = p, Normals = normals, Colors = colors, Triangles = Enumerable.Range(0, count).ToArray() };
        }
    }
}
