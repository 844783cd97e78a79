package remote

import (
	"bytes"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/mdz/mdz/internal/testkit"
)

var (
	check  = testkit.Check
	noTime time.Time
	// content takes several requests and pieces.
	content = testkit.Noise(1, 700_000)
)

// No test may see the keys, the endpoint or the proxy of whoever runs it.
func TestMain(m *testing.M) {
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		if strings.HasPrefix(name, "AWS_") || strings.HasSuffix(strings.ToLower(name), "_proxy") {
			_ = os.Unsetenv(name)
		}
	}
	_ = os.Setenv("AWS_CONFIG_FILE", os.DevNull)
	_ = os.Setenv("AWS_SHARED_CREDENTIALS_FILE", os.DevNull)
	m.Run()
}

// A server numbers its requests from 1.
type server struct {
	*httptest.Server
	requests atomic.Int64
}

type handler func(w http.ResponseWriter, r *http.Request, number int64)

func newServer(t *testing.T, handle handler) *server {
	s := new(server)
	s.Server = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodGet {
			t.Errorf("a %s request", r.Method)
		}
		handle(w, r, s.requests.Add(1))
	}))
	s.Config.ErrorLog = log.New(io.Discard, "", 0)
	t.Cleanup(s.Close)
	return s
}

func serve(t *testing.T, handle handler) *server {
	s := newServer(t, handle)
	s.Start()
	return s
}

func sendRange(w http.ResponseWriter, r *http.Request, data []byte) {
	http.ServeContent(w, r, "", noTime, bytes.NewReader(data))
}

func behave(w http.ResponseWriter, r *http.Request, _ int64) {
	w.Header().Set("ETag", `"1"`)
	sendRange(w, r, content)
}

// A cutter breaks the connection after so many bytes of the body.
type cutter struct {
	http.ResponseWriter
	left int
}

func (c *cutter) Write(p []byte) (int, error) {
	if len(p) <= c.left {
		c.left -= len(p)
		return c.ResponseWriter.Write(p)
	}
	_, _ = c.ResponseWriter.Write(p[:c.left])
	c.ResponseWriter.(http.Flusher).Flush()
	panic(http.ErrAbortHandler)
}

// A transportFunc answers in place of the network.
type transportFunc func(*http.Request) (*http.Response, error)

func (f transportFunc) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func impatient() *Client { return &Client{firstPause: time.Microsecond} }

// readAll returns what was read before any error.
func readAll(t *testing.T, c *Client, url string) ([]byte, error) {
	f, err := c.Open(t.Context(), url)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(f)
	if closeErr := f.Close(); (closeErr == nil) != (err == nil) {
		t.Errorf("reading gave %v, and closing %v", err, closeErr)
	}
	return data, err
}

func wantContent(t *testing.T, c *Client, url string) {
	t.Helper()
	data, err := readAll(t, c, url)
	check(t, err)
	testkit.Same(t, "the file", data, content)
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want one with %q", err, words)
	}
}
