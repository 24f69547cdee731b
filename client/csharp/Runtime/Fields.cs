using System;
using System.Collections.Generic;
using System.IO;

namespace Terrace
{
    /// <summary>A protobuf message's fields by number. One that is absent reads as 0, or as no bytes.</summary>
    sealed class Fields
    {
        readonly Dictionary<ulong, ulong> numbers = new Dictionary<ulong, ulong>();
        readonly Dictionary<ulong, byte[]> arrays = new Dictionary<ulong, byte[]>();

        public Fields(byte[] message)
        {
            for (int at = 0; at < message.Length;)
            {
                ulong tag = Varint(message, ref at), type = tag & 7;
                if (type == 0)
                {
                    numbers[tag >> 3] = Varint(message, ref at);
                    continue;
                }
                ulong size = type == 1 ? 8 : type == 5 ? 4 : type == 2 ? Varint(message, ref at) : ulong.MaxValue;
                if (size > (ulong)(message.Length - at)) throw Damaged();
                Buffer.BlockCopy(message, at, arrays[tag >> 3] = new byte[size], 0, (int)size);
                at += (int)size;
            }
        }

        public static Exception Damaged() => new InvalidDataException("A chunk is damaged, or cut short.");

        public int Number(ulong field) => numbers.TryGetValue(field, out ulong value) ? (int)value : 0;
        public int Signed(ulong field) => (int)((uint)Number(field) >> 1) ^ -(Number(field) & 1);
        public byte[] Bytes(ulong field) => arrays.TryGetValue(field, out byte[] bytes) ? bytes : new byte[0];
        public Fields Message(ulong field) => new Fields(Bytes(field));

        /// <summary>Little-endian values, as on every platform that Unity runs on.</summary>
        public T[] Array<T>(ulong field, int size)
        {
            byte[] bytes = Bytes(field);
            var values = new T[bytes.Length / size];
            Buffer.BlockCopy(bytes, 0, values, 0, values.Length * size);
            return values;
        }

        public int[] Varints(ulong field)
        {
            byte[] bytes = Bytes(field);
            var values = new List<int>();
            for (int at = 0; at < bytes.Length;) values.Add((int)Varint(bytes, ref at));
            return values.ToArray();
        }

        static ulong Varint(byte[] bytes, ref int at)
        {
            ulong value = 0;
            for (int shift = 0; at < bytes.Length; shift += 7)
            {
                value |= (bytes[at] & 127UL) << shift;
                if (bytes[at++] < 128) return value;
            }
            throw Damaged();
        }
    }
}
