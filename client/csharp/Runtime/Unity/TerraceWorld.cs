using System;
using System.Collections.Generic;
using System.Linq;
using System.Threading.Tasks;
using UnityEngine;

namespace Terrace
{
    /// <summary>Shows a world around a player. Put it on an object that stays at the scene's origin.</summary>
    public sealed class TerraceWorld : MonoBehaviour
    {
        public string server = "http://127.0.0.1:9480", token = "", seed = "1", preset = "island";
        public TextAsset recipe;
        public float radius = 192, farRadius = 2000;
        [Tooltip("It is inactive whenever its ground has not come. With none, the world is shown around its start.")]
        public Transform player;
        [Tooltip("Each is named as an object type, such as oak. Other types get the built-in models.")]
        public GameObject[] prefabs = new GameObject[0];
        [Tooltip("It must show vertex colours. With none, a plain one is used.")]
        public Material material;
        [Tooltip("The origin moves once the player is this far from it. 0 keeps it where it is.")]
        public float originDistance = 4096;

        /// <summary>Add the offset to the position of all but the player and the world.</summary>
        public event Action<Vector3> OriginMoved;
        /// <summary>Null until the server has answered.</summary>
        public World World { get; private set; }

        readonly Dictionary<ChunkKey, GameObject> shown = new Dictionary<ChunkKey, GameObject>();
        readonly Dictionary<string, Mesh> models = new Dictionary<string, Mesh>();
        readonly TaskCompletionSource<World> opened = new TaskCompletionSource<World>();
        Client client;
        bool held;

        /// <summary>As <see cref="World.Edit"/>, and it shows the result. It may be called before the server has answered.</summary>
        public async Task<IReadOnlyList<ulong>> Edit(string add, params ulong[] withdraw)
        {
            Changes changes = await (await opened.Task).Edit(add, withdraw);
            if (this) Show(changes);
            return changes.EditIds;
        }

        async void Start()
        {
            client = new Client(server, token);
            if (!material) material = new Material(Resources.Load<Shader>("TerraceVertexColors"));
            Hold(true);
            while (this)
            {
                try
                {
                    if (World == null) await Open();
                    World.Radius = radius;
                    World.FarRadius = farRadius;
                    Changes changes = await World.Update();
                    // A task outlives its object, and play mode.
                    if (!this) return;
                    if (changes != null) Show(changes);
                    else await Task.Delay(50);
                }
                catch (Exception error)
                {
                    if (this) Debug.LogException(error, this);
                    // To ask again for a map that was refused would not help.
                    bool refused = error is FormatException || (error as TerraceException)?.Status == 400;
                    if (World == null && refused && opened.TrySetException(error)) return;
                    await Task.Delay(5000);
                }
            }
        }

        void OnDestroy()
        {
            client?.Dispose();
            opened.TrySetCanceled();
            foreach (ChunkKey key in shown.Keys.ToList()) Hide(key);
            foreach (Mesh model in models.Values) Destroy(model);
        }

        async Task Open()
        {
            World world = await World.Open(client, seed, preset, recipe ? recipe.text : null);
            Json catalog = await client.RequestJson("models");
            Point start = await world.FindStart();
            foreach (string type in world.Header.ObjectTypes) models[type] = ToMesh(Meshes.Model(world.Header, catalog, type));
            world.MoveTo(start);
            if (player) player.position = ToVector(start);
            opened.SetResult(World = world);
        }

        void Hold(bool hold)
        {
            if (player && hold != held) player.gameObject.SetActive(!hold);
            held = hold;
        }

        void Update()
        {
            if (World == null || !player) return;
            var at = new Point(player.position.x, 0, player.position.z);
            World.MoveTo(at);
            Ground? ground = World.GroundAt(at);
            // It has come to new ground, or an edit has raised that over its feet.
            if (ground?.Height > player.position.y + 0.5 || (held && ground != null))
            {
                player.position = new Vector3(player.position.x, (float)ground.Value.Height + 1, player.position.z);
                Physics.SyncTransforms();
            }
            Hold(ground == null && World.Covers(at));
            if (originDistance <= 0 || Math.Max(Math.Abs(at.X), Math.Abs(at.Z)) < Math.Max(originDistance, World.Header.ChunkSize)) return;
            Vector3 offset = ToVector(World.MoveOrigin(at));
            foreach (ChunkKey key in shown.Keys) shown[key].transform.localPosition = ToVector(World.PositionOf(key));
            player.position += offset;
            OriginMoved?.Invoke(offset);
            Physics.SyncTransforms();
        }

        void Show(Changes changes)
        {
            foreach (Chunk chunk in changes.Removed) Hide(chunk.Key);
            foreach (Chunk chunk in changes.Added.Where(each => each.Geometry.Faces.Length > 0))
            {
                GameObject ground = shown[chunk.Key] = Drawn(ToMesh(Meshes.Render(World.Header, chunk)));
                ground.name = chunk.Key.ToString();
                ground.transform.SetParent(transform, false);
                ground.transform.localPosition = ToVector(World.PositionOf(chunk.Key));
                if (chunk.Key.Lod == 0) ground.AddComponent<MeshCollider>().sharedMesh = ToMesh(Meshes.Collider(World.Header, chunk));
                foreach (Instance each in Meshes.Instances(World.Header, chunk)) Put(each, ground.transform);
            }
        }

        void Put(Instance instance, Transform parent)
        {
            string kind = System.Text.RegularExpressions.Regex.Replace(instance.Type, @"_\d$", "");
            GameObject prefab = Array.Find(prefabs, each => each && each.name == instance.Type) ?? Array.Find(prefabs, each => each && each.name == kind);
            GameObject made = prefab ? Instantiate(prefab) : Drawn(models[instance.Type]);
            made.name = $"{instance.Type}_{instance.Id}";
            made.transform.SetParent(parent, false);
            made.transform.localPosition = ToVector(instance.Offset);
            made.transform.localRotation = Quaternion.Euler(0, instance.YawDegrees, 0) * made.transform.localRotation;
            made.transform.localScale *= instance.Scale;
            if (prefab || instance.Radius <= 0) return;
            CapsuleCollider trunk = made.AddComponent<CapsuleCollider>();
            trunk.radius = instance.Radius / instance.Scale;
            trunk.height = 2 * (models[instance.Type].bounds.max.y + trunk.radius);
        }

        // Unity frees no mesh with its object.
        void Hide(ChunkKey key)
        {
            if (!shown.TryGetValue(key, out GameObject ground)) return;
            shown.Remove(key);
            if (!ground) return;
            Destroy(ground.GetComponent<MeshFilter>().sharedMesh);
            if (key.Lod == 0) Destroy(ground.GetComponent<MeshCollider>().sharedMesh);
            Destroy(ground);
        }

        GameObject Drawn(Mesh mesh)
        {
            var made = new GameObject();
            made.AddComponent<MeshFilter>().sharedMesh = mesh;
            made.AddComponent<MeshRenderer>().sharedMaterial = material;
            return made;
        }

        static Vector3 ToVector(Point point) => new Vector3((float)point.X, (float)point.Y, (float)point.Z);
        static T[] Triples<T>(int numbers, Func<int, T> read) => Enumerable.Range(0, numbers / 3).Select(i => read(3 * i)).ToArray();
        static Vector3[] ToVectors(float[] v) => Triples(v.Length, i => new Vector3(v[i], v[i + 1], v[i + 2]));

        static Mesh ToMesh(MeshData data)
        {
            var mesh = new Mesh { vertices = ToVectors(data.Positions), triangles = data.Triangles };
            if (data.Colors == null) return mesh;
            // Unity hands vertex colours to shaders as they are.
            bool linear = QualitySettings.activeColorSpace == ColorSpace.Linear;
            mesh.normals = ToVectors(data.Normals);
            mesh.colors = Triples(data.Colors.Length, i =>
            {
                var color = new Color(data.Colors[i] / 255f, data.Colors[i + 1] / 255f, data.Colors[i + 2] / 255f);
                return linear ? color.linear : color;
            });
            return mesh;
        }
    }
}
