using System;
using System.Collections.Generic;

namespace Terrace
{
    /// <summary>Finds the faces of one chunk over a point. Lengths are the steps of its positions.</summary>
    sealed class FaceGrid
    {
        // Two point spacings.
        const double CellSteps = 512;

        readonly Dictionary<int, List<int>> cells = new Dictionary<int, List<int>>();
        readonly Geometry geometry;

        public FaceGrid(Geometry geometry)
        {
            this.geometry = geometry;
            for (int face = 0; face < geometry.Faces.Length; ++face)
            {
                if (new Face(geometry.Faces[face]).Wall) continue;
                Point a = Corner(face, 0), b = Corner(face, 1), c = Corner(face, 2);
                int east = Cell(Math.Max(a.X, Math.Max(b.X, c.X))), south = Cell(Math.Max(a.Z, Math.Max(b.Z, c.Z)));
                for (int row = Cell(Math.Min(a.Z, Math.Min(b.Z, c.Z))); row <= south; ++row)
                {
                    for (int column = Cell(Math.Min(a.X, Math.Min(b.X, c.X))); column <= east; ++column)
                    {
                        if (!cells.TryGetValue(Key(column, row), out List<int> faces)) cells[Key(column, row)] = faces = new List<int>();
                        faces.Add(face);
                    }
                }
            }
        }

        /// <summary>Raises <paramref name="top"/> to each face that covers the point and lies higher.</summary>
        public void Raise(double x, double z, ref double top, ref Face topFace)
        {
            if (!cells.TryGetValue(Key(Cell(x), Cell(z)), out List<int> faces)) return;
            foreach (int face in faces)
            {
                Point a = Corner(face, 0), b = Corner(face, 1), c = Corner(face, 2);
                // Barycentric weights, which are all positive inside a face that looks up.
                double u = (c.X - x) * (b.Z - z) - (b.X - x) * (c.Z - z);
                double v = (a.X - x) * (c.Z - z) - (c.X - x) * (a.Z - z);
                double w = (b.X - x) * (a.Z - z) - (a.X - x) * (b.Z - z);
                double height = (u * a.Y + v * b.Y + w * c.Y) / (u + v + w);
                if (u < 0 || v < 0 || w < 0 || !(height > top)) continue;
                top = height;
                topFace = new Face(geometry.Faces[face]);
            }
        }

        static int Cell(double steps) => (int)Math.Floor(steps / CellSteps);
        static int Key(int column, int row) => 1024 * row + column;

        Point Corner(int face, int k)
        {
            int at = 3 * geometry.Indices[3 * face + k];
            return new Point(geometry.Positions[at], geometry.Positions[at + 1], geometry.Positions[at + 2]);
        }
    }
}
