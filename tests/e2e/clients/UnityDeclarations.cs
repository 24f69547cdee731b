// The members of Unity's scripting API that TerraceWorld uses, so that it can be compiled. Nothing runs.
using System;

namespace UnityEngine
{
    public class Object
    {
        public string name;
        public static extern implicit operator bool(Object exists);
        public static extern void Destroy(Object obj);
        public static extern T Instantiate<T>(T original) where T : Object;
    }
    public class GameObject : Object
    {
        public extern Transform transform { get; }
        public extern void SetActive(bool value);
        public extern T AddComponent<T>() where T : Component;
        public extern T GetComponent<T>();
    }
    public class Component : Object
    {
        public extern Transform transform { get; }
        public extern GameObject gameObject { get; }
    }
    public class MonoBehaviour : Component { }
    public class Transform : Component
    {
        public extern Vector3 position { get; set; }
        public extern Vector3 localPosition { get; set; }
        public extern Vector3 localScale { get; set; }
        public extern Quaternion localRotation { get; set; }
        public extern void SetParent(Transform parent, bool worldPositionStays);
    }
    public class Mesh : Object
    {
        public Vector3[] vertices, normals;
        public Color[] colors;
        public int[] triangles;
        public extern Bounds bounds { get; }
    }
    public class MeshFilter : Component { public Mesh sharedMesh; }
    public class MeshCollider : Component { public Mesh sharedMesh; }
    public class MeshRenderer : Component { public Material sharedMaterial; }
    public class CapsuleCollider : Component { public float radius, height; }
    public class Shader : Object { }
    public class Material : Object { public Material(Shader shader) { } }
    public class TextAsset : Object { public extern string text { get; } }
    public class TooltipAttribute : Attribute { public TooltipAttribute(string tooltip) { } }
    public enum ColorSpace { Gamma, Linear }
    public static class QualitySettings { public static extern ColorSpace activeColorSpace { get; } }
    public static class Resources { public static extern T Load<T>(string path) where T : Object; }
    public static class Physics { public static extern void SyncTransforms(); }
    public static class Debug { public static extern void LogException(Exception exception, Object context); }
    public struct Bounds { public extern Vector3 max { get; } }
    public struct Quaternion
    {
        public static extern Quaternion Euler(float x, float y, float z);
        public static extern Quaternion operator *(Quaternion lhs, Quaternion rhs);
    }
    public struct Color
    {
        public Color(float r, float g, float b) { }
        public extern Color linear { get; }
    }
    public struct Vector3
    {
        public float x, y, z;
        public Vector3(float x, float y, float z) : this() { }
        public static extern Vector3 operator +(Vector3 a, Vector3 b);
        public static extern Vector3 operator *(Vector3 a, float d);
    }
}
