using System;
using System.IO;
using System.IO.Compression;
using System.Linq;
using System.Net;
using System.Net.Http;
using System.Net.Http.Headers;
using System.Text;
using System.Threading;
using System.Threading.Tasks;

namespace Terrace
{
    /// <summary>The server's refusal, or its silence.</summary>
    public sealed class TerraceException : Exception
    {
        /// <summary>Of HTTP, or 0 with no whole answer.</summary>
        public readonly int Status;
        internal TimeSpan RetryAfter;

        public TerraceException(string message, int status, Exception cause = null) : base(message, cause) { Status = status; }
    }

    /// <summary>Calls a server's web port, and tries again where that may help. Safe to use from any thread.</summary>
    public sealed class Client : IDisposable
    {
        internal const int ParallelRequests = 6;
        // Servers and proxies take at least twice this.
        const int MostUrlLength = 4000;
        static readonly int[] RetriedStatuses = { 0, 408, 429, 502, 503, 504 };

        /// <summary>How often a request is tried. Eight take about half a minute.</summary>
        public int Attempts = 8;

        readonly HttpClient http;
        readonly string server;
        readonly CancellationTokenSource closed = new CancellationTokenSource();

        /// <param name="server">The address of <c>terraced --web</c>, such as http://127.0.0.1:9480.</param>
        /// <param name="handler">For a proxy, certificates or another HTTP stack.</param>
        public Client(string server, string token = null, HttpMessageHandler handler = null)
        {
            if (!Uri.TryCreate(server, UriKind.Absolute, out Uri uri) || (uri.Scheme != "http" && uri.Scheme != "https"))
            {
                throw new ArgumentException($"server is \"{server}\"; it must be like http://127.0.0.1:9480");
            }
            this.server = server.TrimEnd('/');
            // Mono allows two connections otherwise.
            ServicePointManager.FindServicePoint(uri).ConnectionLimit = ParallelRequests;
            http = new HttpClient(handler ?? new HttpClientHandler());
            http.DefaultRequestHeaders.AcceptEncoding.ParseAdd("gzip");
            http.Timeout = TimeSpan.FromSeconds(60);
            if (!string.IsNullOrEmpty(token)) http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", token);
        }

        /// <summary>Calls that are under way end with an OperationCanceledException.</summary>
        public void Dispose()
        {
            closed.Cancel();
            http.Dispose();
        }

        /// <param name="target">A route under /v1, and its parameters.</param>
        /// <param name="body">A recipe, edits or both. It goes in the URL if it fits, so that caches can keep the answer.</param>
        public async Task<byte[]> Request(string target, Json body = null)
        {
            string url = $"{server}/v1/{target}", text = body?.ToString() ?? "{}";
            string whole = text == "{}" ? url : text.Length > MostUrlLength ? null : $"{url}&body={Uri.EscapeDataString(text)}";
            for (int attempt = 1; ; ++attempt)
            {
                try
                {
                    return await (whole?.Length <= MostUrlLength ? Exchange(whole, null) : Exchange(url, text)).ConfigureAwait(false);
                }
                catch (TerraceException error) when (attempt < Attempts && RetriedStatuses.Contains(error.Status))
                {
                    double pause = Math.Max(error.RetryAfter.TotalSeconds, Math.Min(0.125 * Math.Pow(2, attempt), 8));
                    double spread = 1 + Guid.NewGuid().ToByteArray()[0] / 1024.0;
                    await Task.Delay(TimeSpan.FromSeconds(pause * spread), closed.Token).ConfigureAwait(false);
                }
            }
        }

        public async Task<Json> RequestJson(string target, Json body = null) =>
            Json.Parse(Encoding.UTF8.GetString(await Request(target, body).ConfigureAwait(false)));

        static byte[] Unpack(byte[] gzip)
        {
            var plain = new MemoryStream();
            using (var stream = new GZipStream(new MemoryStream(gzip), CompressionMode.Decompress)) stream.CopyTo(plain);
            return plain.ToArray();
        }

        async Task<byte[]> Exchange(string url, string body)
        {
            closed.Token.ThrowIfCancellationRequested();
            try
            {
                using (var request = new HttpRequestMessage(body == null ? HttpMethod.Get : HttpMethod.Post, url))
                {
                    if (body != null) request.Content = new StringContent(body, Encoding.UTF8, "application/json");
                    using (HttpResponseMessage response = await http.SendAsync(request, closed.Token).ConfigureAwait(false))
                    {
                        byte[] bytes = await response.Content.ReadAsByteArrayAsync().ConfigureAwait(false);
                        // Mono takes a connection that closes early for the end of the body. If it unpacks that too, it hides the length.
                        if (bytes.Length < response.Content.Headers.ContentLength) throw new IOException("The answer is cut short.");
                        if (response.Content.Headers.ContentEncoding.Contains("gzip")) bytes = Unpack(bytes);
                        if (response.IsSuccessStatusCode) return bytes;
                        int status = (int)response.StatusCode;
                        string words = bytes.Length > 0 ? Encoding.UTF8.GetString(bytes).Trim() : $"The server answered with status {status}.";
                        throw new TerraceException(words, status) { RetryAfter = response.Headers.RetryAfter?.Delta ?? TimeSpan.Zero };
                    }
                }
            }
            catch (Exception error) when (!(error is TerraceException))
            {
                closed.Token.ThrowIfCancellationRequested();
                throw new TerraceException($"The server at {server} does not answer.", 0, error);
            }
        }
    }
}
