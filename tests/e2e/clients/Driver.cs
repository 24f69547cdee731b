// Plays the shared worlds with the C# client. See shared.mjs. Usage: driver.exe TASK.json
using System;
using System.Collections;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Threading.Tasks;
using Terrace;

static class Driver
{
    static int stride;

    static void Main(string[] arguments)
    {
        // A player's machine may write numbers in its own way.
        var culture = (CultureInfo)new CultureInfo("de-DE").Clone();
        culture.NumberFormat.NegativeSign = "\u2212";
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = culture;
        Json task = Json.Parse(File.ReadAllText(arguments[0]));
        stride = (int)task["stride"].Number;
        using (var client = new Client(task["server"].Text, task["token"].Text))
        {
            Console.WriteLine(Print(task["worlds"].Items.Select(world => Play(client, world).Result)));
        }
    }

    static string Print(object value)
    {
        if (value == null) return "null";
        if (value is string text) return Json.Of(text).ToString();
        if (value is bool flag) return flag ? "true" : "false";
        if (value is Point point) return Print(new[] { point.X, point.Y, point.Z });
        if (value is IFormattable number) return number.ToString(null, CultureInfo.InvariantCulture);
        if (value is IDictionary map) return "{" + string.Join(",", map.Keys.Cast<object>().Select(key => $"\"{key}\":{Print(map[key])}")) + "}";
        if (value is IEnumerable list) return "[" + string.Join(",", list.Cast<object>().Select(Print)) + "]";
        return Print(value.GetType().GetProperties().Where(each => each.GetValue(value) != null).ToDictionary(each => each.Name, each => each.GetValue(value)));
    }

    static async Task<object> Play(Client client, Json given)
    {
        World world;
        try
        {
            world = await World.Open(client, given["seed"].Text, given["preset"].Text, given["recipe"].ToString());
        }
        catch (TerraceException refusal)
        {
            return new { error = refusal.Message };
        }
        world.Radius = given["radius"].Number;
        world.FarRadius = given["far_radius"].Number;
        Point start = await world.FindStart();
        var steps = new List<object>();
        foreach (Json step in given["steps"].Items) steps.Add(await PlayStep(world, step));
        if (await world.Edit(world.SaveEdits()) is Changes again && again.Added.Length > 0) throw new Exception("The saved edits differ.");
        MeshData oak = Meshes.Model(world.Header, await client.RequestJson("models"), "oak_5");
        return new { start, steps, oak = new { vertices = oak.Triangles.Length, top = oak.Positions.Where((_, i) => i % 3 == 1).Max() } };
    }

    static async Task<object> PlayStep(World world, Json step)
    {
        Func<Json, Point> inScene = at => world.FromMap(new Point(at.Items[0].Number, 0, at.Items[1].Number));
        var changes = new List<Changes>();
        string error = null;
        if (!step["origin"].IsNull) world.MoveOrigin(inScene(step["origin"]));
        if (!step["move"].IsNull) world.MoveTo(inScene(step["move"]));
        try
        {
            ulong[] withdrawn = step["withdraw"].Items.Select(id => (ulong)id.Number).ToArray();
            if (!step["add"].IsNull) changes.Add(await world.Edit(step["add"].ToString(), withdrawn));
        }
        catch (TerraceException refusal)
        {
            error = refusal.Message;
        }
        for (Changes each; (each = await world.Update()) != null;) changes.Add(each);
        return new
        {
            error,
            ids = changes.SelectMany(each => each.EditIds).Select(id => id.ToString()),
            changes = changes.Select(each => new { removed = each.Removed.Select(chunk => chunk.Key.ToString()), added = each.Added.Select(chunk => chunk.Key.ToString()) }),
            held = world.Chunks.Values.ToDictionary(chunk => chunk.Key, chunk => chunk.Hash.ToString("x16")),
            origin = new[] { world.Origin.X, world.Origin.Z },
            ground = step["probes"].Items.Select(at => world.GroundAt(inScene(at)) is Ground g ? new object[] { g.Height, g.Face.Level, g.Face.Walkable, g.Face.Water, g.Face.Ramp } : null).ToList(),
            described = world.Chunks.Values.Where(chunk => step["describe"].Items.Any(key => key.Text == chunk.Key.ToString())).ToDictionary(chunk => chunk.Key, chunk => Describe(world, chunk)),
        };
    }

    static IEnumerable<T> Triple<T>(T[] numbers, int index) => new ArraySegment<T>(numbers, 3 * index, 3);
    static IEnumerable<int> Firsts(MeshData mesh) => Enumerable.Range(0, mesh.Triangles.Length).Where(corner => corner % (3 * stride) == 0);
    static object Corners(MeshData mesh, int first) => Triple(mesh.Triangles, first / 3).Select(vertex => Triple(mesh.Positions, vertex));

    static object Describe(World world, Chunk chunk)
    {
        MeshData mesh = Meshes.Render(world.Header, chunk), collider = Meshes.Collider(world.Header, chunk);
        Point position = world.PositionOf(chunk.Key);
        return new
        {
            position,
            mesh = Firsts(mesh).Select(first => new
            {
                corners = Corners(mesh, first),
                normal = Triple(mesh.Normals, first + 1),
                color = Triple(mesh.Colors, first + 2).Select(channel => channel / 255.0),
            }),
            collider = Firsts(collider).Select(first => Corners(collider, first)),
            instances = Meshes.Instances(world.Header, chunk).Select(each => new
            {
                id = each.Id.ToString(),
                type = each.Type,
                position = new Point(position.X + each.Offset.X, each.Offset.Y, position.Z + each.Offset.Z),
                // In Unity too, a turn about +Y takes +Z towards +X.
                ahead = new Point(Math.Sin(each.YawDegrees * Math.PI / 180), 0, Math.Cos(each.YawDegrees * Math.PI / 180)),
                scale = each.Scale,
                radius = each.Radius,
            }),
        };
    }
}
