using System;
using System.Collections.Generic;
using System.Globalization;
using System.Linq;
using System.Text;
using System.Text.RegularExpressions;

namespace Terrace
{
    /// <summary>A value of strict JSON, which is never changed. Numbers keep their digits, so no id is rounded.</summary>
    public sealed class Json
    {
        const int MostDepth = 64;
        static readonly Regex Word = new Regex(@"\G(true|false|null|-?\d+(\.\d+)?([eE][-+]?\d+)?)");
        static readonly Json Null = new Json { text = "null" };

        string text;
        bool quoted;
        List<Json> items;
        Dictionary<string, Json> members;

        /// <summary>A member that is absent is null, has no items, and counts as 0.</summary>
        public Json this[string name] => members != null && members.TryGetValue(name, out Json value) ? value : Null;
        public IReadOnlyList<Json> Items => items ?? new List<Json>();
        public bool IsNull => !quoted && text == "null";
        public bool IsList => items != null;
        public bool IsTrue => text == "true";
        public string Text => text;
        public double Number => IsNull ? 0 : double.Parse(text, CultureInfo.InvariantCulture);

        public static Json Of(string text) => new Json { text = text, quoted = true };
        public static Json Of(IEnumerable<Json> items) => new Json { items = items.ToList() };

        /// <summary>A copy of an object, with one member set.</summary>
        public Json With(string name, Json value)
        {
            if (members == null) throw new FormatException($"{this} must be fields in {{ }}.");
            return new Json { members = new Dictionary<string, Json>(members) { [name] = value } };
        }

        /// <exception cref="FormatException">It names the place of the fault.</exception>
        public static Json Parse(string source)
        {
            var parser = new Parser { Source = source };
            Json value = parser.Value(0);
            if (parser.Peek() != '\0') throw parser.Fault("the end");
            return value;
        }

        public override string ToString()
        {
            if (members != null) return "{" + string.Join(",", members.Select(each => $"{Of(each.Key)}:{each.Value}")) + "}";
            if (items != null) return "[" + string.Join(",", items) + "]";
            if (!quoted) return text;
            return '"' + string.Concat(text.Select(c => c < ' ' || c == '"' || c == '\\' ? $"\\u{(int)c:x4}" : c.ToString())) + '"';
        }

        sealed class Parser
        {
            public string Source;
            int at;

            public FormatException Fault(string wanted) => new FormatException($"The JSON needs {wanted} at character {at + 1}.");

            public char Peek()
            {
                while (at < Source.Length && (char.IsWhiteSpace(Source[at]) || Source[at] == '\uFEFF')) ++at;
                return at < Source.Length ? Source[at] : '\0';
            }

            public Json Value(int depth)
            {
                if (depth > MostDepth) throw Fault("less nesting");
                if (Peek() == '"') return Of(Quoted());
                if (Take('['))
                {
                    var list = new List<Json>();
                    while (More(']', list.Count)) list.Add(Value(depth + 1));
                    return Of(list);
                }
                if (Take('{'))
                {
                    var fields = new Dictionary<string, Json>();
                    while (More('}', fields.Count))
                    {
                        string name = Quoted();
                        if (!Take(':')) throw Fault("a colon");
                        fields[name] = Value(depth + 1);
                    }
                    return new Json { members = fields };
                }
                Match word = Word.Match(Source, at);
                if (!word.Success) throw Fault("a value");
                at += word.Length;
                return new Json { text = word.Value };
            }

            bool Take(char wanted)
            {
                if (Peek() != wanted) return false;
                ++at;
                return true;
            }

            bool More(char end, int count)
            {
                if (Take(end)) return false;
                if (count > 0 && !Take(',')) throw Fault($"a comma or {end}");
                return true;
            }

            char Next() => at < Source.Length ? Source[at++] : throw Fault("a closing quote");

            string Quoted()
            {
                if (!Take('"')) throw Fault("text in quotes");
                var read = new StringBuilder();
                for (char c = Next(); c != '"'; c = Next()) read.Append(c == '\\' ? Escaped(Next()) : c);
                return read.ToString();
            }

            char Escaped(char letter)
            {
                if (letter == 'u') return (char)Convert.ToUInt16(new string(new[] { Next(), Next(), Next(), Next() }), 16);
                int known = "bfnrt".IndexOf(letter);
                return known < 0 ? letter : "\b\f\n\r\t"[known];
            }
        }
    }
}
