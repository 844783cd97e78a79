package remote

import (
	"bufio"
	"errors"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
)

// replay answers each request with the next of the replies, which are parted by NULs. It has no network.
func replay(replies string) *Client {
	var mu sync.Mutex
	return &Client{CacheBytes: leastCacheBytes, transport: transportFunc(func(r *http.Request) (*http.Response, error) {
		mu.Lock()
		defer mu.Unlock()
		var next string
		next, replies, _ = strings.Cut(replies, "\x00")
		return http.ReadResponse(bufio.NewReader(strings.NewReader(next)), r)
	})}
}

// Whatever a server says, reading ends, and without an error only after as many bytes as the file was said to have.
func FuzzReplies(f *testing.F) {
	const part = "HTTP/1.1 206 x\r\nETag: \"1\"\r\nContent-Range: bytes "
	f.Add(part + "0-2/6\r\n\r\nabc\x00" + part + "2-5/6\r\nContent-Length: 4\r\n\r\ncdef")
	f.Add(part + "0-2/*\r\n\r\nabc\x00HTTP/1.1 200 x\r\nTransfer-Encoding: chunked\r\n\r\n3\r\nabc\r\n0\r\n\r\n")
	f.Add(part + "0-0/1152921504606846975\r\n\r\na\x00HTTP/1.1 416 x\r\n\r\n")
	f.Add("HTTP/1.1 302 x\r\nLocation: /g\r\n\r\n\x00HTTP/1.1 503 x\r\nRetry-After: 3\r\n\r\n\x00HTTP/1.1 200 x\r\nContent-Length: 9\r\n\r\nabc")
	f.Add("HTTP/1.1 200 x\r\nContent-Encoding: gzip\r\n\r\n\x1f\x8b\x08")
	f.Add("HTTP/1.1 400 x\r\n\r\n<Error><Region>r</Region></Error>\x00HTTP/1.1 200 x\r\n\r\n" + pageOf("1", "a%20") + "\x00HTTP/1.1 200 x\r\n\r\n" + pageOf("", "b"))
	f.Setenv("AWS_ENDPOINT_URL", "http://127.0.0.1")
	f.Fuzz(func(t *testing.T, replies string) {
		synctest.Test(t, func(t *testing.T) {
			for url, err := range replay(replies).List(t.Context(), "s3://b") {
				if err == nil && !strings.HasPrefix(url, "s3://b/") {
					t.Errorf("the bucket lists %q", url)
				}
			}
			var n int64
			file, err := replay(replies).Open(t.Context(), "http://127.0.0.1/f")
			if err == nil {
				n, err = io.Copy(io.Discard, file)
				_ = file.Close()
			}
			if err == nil && file.Size() >= 0 && n != file.Size() || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
				t.Errorf("after %d bytes: %v", n, err)
			}
		})
	})
}
