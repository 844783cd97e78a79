package remote

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func TestWhatIsTransientIsRetried(t *testing.T) {
	for _, status := range []int{0, 408, 429, 500, 502, 503, 504} {
		s := serve(t, func(w http.ResponseWriter, r *http.Request, n int64) {
			switch {
			case n%3 == 0:
				behave(w, r, n)
			case status == 0:
				panic(http.ErrAbortHandler)
			default:
				w.WriteHeader(status)
			}
		})
		f, err := impatient().Open(t.Context(), s.URL)
		check(t, err)
		_, err = f.ReadAt(make([]byte, 10), 500_000)
		check(t, err)
	}
}

func TestRefusalsNameTheURLAndTheCause(t *testing.T) {
	for status, want := range map[int]struct {
		requests int64
		kind     error
	}{404: {1, fs.ErrNotExist}, 403: {1, fs.ErrPermission}, 401: {1, fs.ErrPermission}, 501: {1, nil}, 503: {maxAttempts, nil}} {
		s := serve(t, func(w http.ResponseWriter, _ *http.Request, _ int64) { w.WriteHeader(status) })
		_, err := impatient().Open(t.Context(), s.URL+"/f")
		wantError(t, err, fmt.Sprintf("%s/f: the server answers %d %s", s.URL, status, http.StatusText(status)))
		if s.requests.Load() != want.requests || want.kind != nil && !errors.Is(err, want.kind) {
			t.Errorf("%v after %d requests", err, s.requests.Load())
		}
	}
}

func TestRetryAfterIsHeededUnlessItIsTooLong(t *testing.T) {
	response := &http.Response{Header: http.Header{"Retry-After": {"7"}}}
	if pause := impatient().pauseAfter(1, refusalOf(response, "")); pause != 7*time.Second {
		t.Errorf("a pause of %v", pause)
	}
	s := serve(t, func(w http.ResponseWriter, _ *http.Request, _ int64) {
		w.Header().Set("Retry-After", "86400")
		w.WriteHeader(http.StatusTooManyRequests)
	})
	_, err := impatient().Open(t.Context(), s.URL)
	wantError(t, err, "429")
}

func TestACutBodyIsResumed(t *testing.T) {
	t.Run("by range", func(t *testing.T) {
		s := serve(t, func(w http.ResponseWriter, r *http.Request, n int64) { behave(&cutter{w, 20_000}, r, n) })
		wantContent(t, impatient(), s.URL)
	})
	t.Run("from the start", func(t *testing.T) {
		s := serve(t, func(w http.ResponseWriter, _ *http.Request, n int64) {
			w.Header().Set("ETag", `"1"`)
			_, _ = (&cutter{w, 200_000 * int(n)}).Write(content)
		})
		wantContent(t, impatient(), s.URL)
	})
}

func TestABodyThatStaysCutIsNoEndOfFile(t *testing.T) {
	for _, tag := range []string{"", `"1"`} {
		for _, coding := range []string{"identity", "gzip"} {
			body := map[string][]byte{"identity": content, "gzip": gzipped(content)}[coding]
			s := serve(t, func(w http.ResponseWriter, _ *http.Request, _ int64) {
				w.Header().Set("ETag", tag)
				w.Header().Set("Content-Encoding", coding)
				_, _ = (&cutter{w, 100_000}).Write(body)
			})
			_, err := readAll(t, impatient(), s.URL)
			if err == nil || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
				t.Errorf("with the tag %q and %s: %v", tag, coding, err)
			}
		}
	}
}

func TestSilenceTimesOut(t *testing.T) {
	for _, afterHeaders := range []bool{false, true} {
		s := serve(t, func(w http.ResponseWriter, r *http.Request, _ int64) {
			if afterHeaders {
				first, last := asked(r)
				sendPart(w, 206, first, last, nil)
				w.(http.Flusher).Flush()
			}
			<-r.Context().Done()
		})
		_, err := readAll(t, &Client{Timeout: 30 * time.Millisecond}, s.URL)
		wantError(t, err, "time")
	}
}

func TestWaitingEndsWithTheContextOrClose(t *testing.T) {
	for _, want := range []error{context.Canceled, fs.ErrClosed} {
		waiting := make(chan bool, 1)
		s := serve(t, func(w http.ResponseWriter, r *http.Request, n int64) {
			if n == 1 {
				behave(w, r, n)
				return
			}
			waiting <- true
			<-r.Context().Done()
		})
		ctx, cancel := context.WithCancel(t.Context())
		f, err := (&Client{Timeout: time.Hour}).Open(ctx, s.URL)
		check(t, err)
		go func() {
			<-waiting
			if errors.Is(want, fs.ErrClosed) {
				_ = f.Close()
			}
			cancel()
		}()
		if _, err := f.ReadAt(make([]byte, 1), 500_000); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestAFileThatChangesIsAnErrorFromThenOn(t *testing.T) {
	for name, after := range map[string]handler{
		"its tag": func(w http.ResponseWriter, r *http.Request, _ int64) {
			w.Header().Set("ETag", `"2"`)
			sendRange(w, r, content)
		},
		"its time": func(w http.ResponseWriter, r *http.Request, _ int64) {
			w.Header().Set("Last-Modified", "later")
			sendRange(w, r, content)
		},
		"longer":  func(w http.ResponseWriter, r *http.Request, _ int64) { sendRange(w, r, make([]byte, 900_000)) },
		"shorter": func(w http.ResponseWriter, r *http.Request, _ int64) { sendRange(w, r, content[:10]) },
		"removed": func(w http.ResponseWriter, _ *http.Request, _ int64) { w.WriteHeader(http.StatusNotFound) },
	} {
		s := serve(t, func(w http.ResponseWriter, r *http.Request, n int64) {
			if n == 2 {
				after(w, r, n)
				return
			}
			w.Header().Set("Last-Modified", "earlier")
			behave(w, r, n)
		})
		f, err := new(Client).Open(t.Context(), s.URL)
		check(t, err)
		for _, offset := range []int64{500_000, 500_000, 0} {
			if _, err := f.ReadAt(make([]byte, 1), offset); !errors.Is(err, ErrChanged) || errors.Is(err, fs.ErrNotExist) {
				t.Errorf("%s, at %d: %v", name, offset, err)
			}
		}
	}
}

func TestAServerThatAllowsOneRequestAtATimeIsWaitedFor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var busy atomic.Bool
		c := &Client{transport: transportFunc(func(r *http.Request) (*http.Response, error) {
			w := httptest.NewRecorder()
			if busy.Swap(true) {
				w.WriteHeader(http.StatusServiceUnavailable)
			} else {
				time.Sleep(time.Second)
				behave(w, r, 0)
				busy.Store(false)
			}
			return w.Result(), nil
		})}
		f, err := c.Open(t.Context(), "http://127.0.0.1/f")
		check(t, err)
		for at := int64(0); at < f.Size(); at += 30_000 {
			f.Prefetch(t.Context(), at, 10)
		}
		for at := int64(0); at < f.Size(); at += 30_000 {
			wantPattern(t, f, at, 10)
		}
	})
}

func TestNamesLeaveOutSecrets(t *testing.T) {
	for url, want := range map[string]string{
		"https://host/a/f.mdz":                 "https://host/a/f.mdz",
		"https://me:secret@host:1/f?secret#no": "https://host:1/f",
		"https://secret@host/a@b":              "https://host/a@b",
		"https://host?secret=a@b":              "https://host",
		"https://me:se/cr@et@host/f?secret":    "https://host/f",
		"https://me:se#cret@host/f":            "https://...",
		"https://host:x/f?a@secret":            "https://...",
		"s3://bucket/a?b#c@d":                  "s3://bucket/a?b#c@d",
		"s3://id:se/cret@bucket/f":             "s3://bucket/f",
	} {
		if got := Name(url); got != want {
			t.Errorf("%s is named %s, want %s", url, got, want)
		}
	}
}

func TestErrorsLeaveOutSecretsThatAServerRepeats(t *testing.T) {
	s := serve(t, func(w http.ResponseWriter, r *http.Request, _ int64) {
		connection, _, _ := w.(http.Hijacker).Hijack()
		defer connection.Close() //nolint:errcheck // The client reports any failure.
		_, _ = io.WriteString(connection, map[string]string{
			"/junk":     "secret\r\n\r\n",
			"/refusal":  "HTTP/1.1 403 secret\r\nContent-Length: 6\r\n\r\nsecret",
			"/redirect": "HTTP/1.1 302 Found\r\nLocation: ftp://127.0.0.1/secret\r\n\r\n",
		}[r.URL.Path])
	})
	for _, path := range []string{"/junk", "/refusal", "/redirect", "/nothing", "/%zz"} {
		_, err := readAll(t, impatient(), strings.Replace(s.URL, "//", "//me:secret@", 1)+path+"?secret")
		if wantError(t, err, s.URL+path+": "); strings.Contains(fmt.Sprint(err), "secret") {
			t.Error(err)
		}
	}
}

// Nothing is dialled here: the check is only shown the addresses.
func TestMetadataAddressesAreKnown(t *testing.T) {
	for address, want := range map[string]bool{
		"169.254.169.254": true, "169.254.170.2": true, "::ffff:169.254.169.254": true, "fd00:ec2::254": true,
		"100.100.100.200": true, "127.0.0.1": false, "10.0.0.1": false, "::1": false,
	} {
		err := refuseMetadata("tcp", netip.AddrPortFrom(netip.MustParseAddr(address), 80).String(), nil)
		if errors.Is(err, errMetadata) != want {
			t.Errorf("%s: %v", address, err)
		}
	}
}
