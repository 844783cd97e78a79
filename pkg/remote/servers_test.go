package remote

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
)

func TestAServerThatIgnoresRangeIsStreamedOnce(t *testing.T) {
	for _, tellsLength := range []bool{true, false} {
		s := serve(t, func(w http.ResponseWriter, _ *http.Request, _ int64) {
			if tellsLength {
				w.Header().Set("Content-Length", strconv.Itoa(len(content)))
			}
			_, _ = w.Write(content)
		})
		wantContent(t, new(Client), s.URL)
		if n := s.requests.Load(); n != 1 {
			t.Errorf("%d requests", n)
		}
		f, err := new(Client).Open(t.Context(), s.URL)
		check(t, err)
		if _, err := f.ReadAt(make([]byte, 1), 0); f.Size() != -1 || !errors.Is(err, ErrNoRanges) {
			t.Errorf("the size is %d, and ReadAt gives %v", f.Size(), err)
		}
	}
}

// The server fails the test on any method but GET.
func TestAPresignedURLIsSentAsItIsAndOnlyWithGET(t *testing.T) {
	const target = "/a%2Fb?X-Amz-Signature=x%2by&A=1"
	s := serve(t, func(w http.ResponseWriter, r *http.Request, n int64) {
		if r.RequestURI != target {
			t.Errorf("asked for %s", r.RequestURI)
		}
		behave(w, r, n)
	})
	f, err := new(Client).Open(t.Context(), s.URL+target)
	check(t, err)
	if f.Size() != int64(len(content)) || s.requests.Load() != 1 {
		t.Errorf("the size is %d after %d requests", f.Size(), s.requests.Load())
	}
}

func TestARedirectToAnotherHostIsFollowedWithoutCredentials(t *testing.T) {
	signature := strings.Repeat("s", 20_000)
	store := serve(t, func(w http.ResponseWriter, r *http.Request, n int64) {
		if r.URL.RawQuery != signature || len(r.Header) != 3 || r.Header.Get("Range") == "" || r.UserAgent() != "mdz" {
			t.Errorf("the other host got %v", r.Header)
		}
		behave(w, r, n)
	})
	front := serve(t, func(w http.ResponseWriter, r *http.Request, _ int64) {
		if r.Header.Get("Authorization") == "" {
			t.Error("the first host got no credentials")
		}
		http.Redirect(w, r, store.URL+"/f?"+signature, http.StatusTemporaryRedirect)
	})
	useS3(t, front)
	wantContent(t, new(Client), strings.Replace(front.URL, "//", "//user:password@", 1)+"/f?token=1")
	wantContent(t, new(Client), "s3://bucket/f")
	if n := front.requests.Load(); n != 2 {
		t.Errorf("the first host was asked %d times for two files", n)
	}
}

func TestARedirectThatHasExpiredIsAskedForAgain(t *testing.T) {
	var issued atomic.Int64
	s := serve(t, func(w http.ResponseWriter, r *http.Request, n int64) {
		switch {
		case r.URL.Path == "/":
			http.Redirect(w, r, fmt.Sprint("/signed/", issued.Add(1)), http.StatusFound)
		case r.URL.Path == "/signed/1" && n > 2:
			w.WriteHeader(http.StatusForbidden)
		default:
			behave(w, r, n)
		}
	})
	wantContent(t, new(Client), s.URL)
}

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, gzip.BestSpeed)
	_, _ = w.Write(data)
	_ = w.Close()
	return out.Bytes()
}

func TestAServerThatCompressesStillGivesTheBytesAsTheyAre(t *testing.T) {
	packed := gzipped(content)
	for name, handle := range map[string]handler{
		"unless asked not to": func(w http.ResponseWriter, r *http.Request, n int64) {
			if r.Header.Get("Accept-Encoding") != "identity" {
				w.Header().Set("Content-Encoding", "br")
			}
			behave(w, r, n)
		},
		"the whole file": func(w http.ResponseWriter, _ *http.Request, _ int64) {
			w.Header().Set("Content-Encoding", "gzip")
			_, _ = w.Write(packed)
		},
		"before it takes the range": func(w http.ResponseWriter, r *http.Request, _ int64) {
			w.Header().Set("Content-Encoding", "gzip")
			sendRange(w, r, packed)
		},
	} {
		t.Run(name, func(t *testing.T) { wantContent(t, new(Client), serve(t, handle).URL) })
	}
}

// asked returns the range of a request, cut to the content.
func asked(r *http.Request) (first, last int) {
	last = len(content)
	_, _ = fmt.Sscanf(r.Header.Get("Range"), "bytes=%d-%d", &first, &last)
	return first, min(last, len(content)-1)
}

func sendPart(w http.ResponseWriter, status, first, last int, body []byte) {
	w.Header().Set("Content-Range", fmt.Sprintf("bytes %d-%d/%d", first, last, len(content)))
	w.WriteHeader(status)
	_, _ = w.Write(body)
}

func TestOddServersGiveTheRightBytes(t *testing.T) {
	for name, handle := range map[string]handler{
		"short ranges": func(w http.ResponseWriter, r *http.Request, _ int64) {
			first, last := asked(r)
			last = min(last, first+30_000)
			sendPart(w, 206, first, last, content[first:last+1])
		},
		"wider ranges": func(w http.ResponseWriter, r *http.Request, _ int64) {
			first, _ := asked(r)
			first -= first % 100_000
			sendPart(w, 206, first, len(content)-1, content[first:])
		},
		"a range with the status 200": func(w http.ResponseWriter, r *http.Request, _ int64) {
			first, last := asked(r)
			sendPart(w, 200, first, last, content[first:last+1])
		},
		"a range as if it were the file": func(w http.ResponseWriter, r *http.Request, _ int64) {
			first, last := asked(r)
			w.Header().Set("Content-Length", strconv.Itoa(last+1-first))
			_, _ = w.Write(content[first : last+1])
		},
		"no size": func(w http.ResponseWriter, r *http.Request, _ int64) {
			first, last := asked(r)
			if r.Header.Get("Range") != "" {
				w.Header().Set("Content-Range", fmt.Sprintf("bytes %d-%d/*", first, last))
				w.WriteHeader(206)
			}
			_, _ = w.Write(content[first : last+1])
		},
		"ranges only now and then": func(w http.ResponseWriter, r *http.Request, n int64) {
			if n%2 == 0 {
				r.Header.Del("Range")
			}
			behave(w, r, n)
		},
	} {
		t.Run(name, func(t *testing.T) { wantContent(t, impatient(), serve(t, handle).URL) })
	}
}

func TestWrongRepliesAreErrors(t *testing.T) {
	for name, c := range map[string]struct {
		handle func(w http.ResponseWriter, first, last int)
		words  string
	}{
		"a later range":    {func(w http.ResponseWriter, a, b int) { sendPart(w, 206, a+1, b, content[a+1:b+1]) }, "other bytes"},
		"an earlier range": {func(w http.ResponseWriter, _, _ int) { sendPart(w, 206, 0, 9, content[:10]) }, "other bytes"},
		"the whole file":   {func(w http.ResponseWriter, a, b int) { sendPart(w, 206, a, b, content) }, "other bytes"},
		"no range":         {func(w http.ResponseWriter, _, _ int) { w.WriteHeader(206) }, "other bytes"},
		"no content":       {func(w http.ResponseWriter, _, _ int) { w.WriteHeader(204) }, "204 No Content"},
		"a compressed range": {func(w http.ResponseWriter, a, b int) {
			w.Header().Set("Content-Encoding", "gzip")
			sendPart(w, 206, a, b, gzipped(content[a:b+1]))
		}, "compresses"},
		"another coding": {func(w http.ResponseWriter, _, _ int) { w.Header().Set("Content-Encoding", "br") }, "compresses"},
		"redirects without end": {func(w http.ResponseWriter, _, _ int) {
			w.Header().Set("Location", "/")
			w.WriteHeader(302)
		}, "too many redirects"},
		"a redirect to a file": {func(w http.ResponseWriter, _, _ int) {
			w.Header().Set("Location", "file:///f")
			w.WriteHeader(302)
		}, "no http or https URL"},
	} {
		t.Run(name, func(t *testing.T) {
			s := serve(t, func(w http.ResponseWriter, r *http.Request, n int64) {
				if first, last := asked(r); n > 1 {
					c.handle(w, first, last)
				} else {
					behave(w, r, n)
				}
			})
			data, err := readAll(t, impatient(), s.URL)
			wantError(t, err, c.words)
			testkit.Same(t, "what came before the error", data, content[:len(data)])
		})
	}
}

func TestAnEmptyFileIsEmptyWhateverTheStatus(t *testing.T) {
	for _, status := range []int{200, 416} {
		s := serve(t, func(w http.ResponseWriter, r *http.Request, _ int64) {
			if r.Header.Get("Range") != "" {
				w.WriteHeader(status)
			}
		})
		if data, err := readAll(t, new(Client), s.URL); len(data) > 0 || err != nil {
			t.Errorf("after %d: %q, %v", status, data, err)
		}
	}
}

func TestHTTPSIsVerifiedAndKept(t *testing.T) {
	plain := serve(t, behave)
	s := newServer(t, func(w http.ResponseWriter, r *http.Request, n int64) {
		if r.URL.Path == "/down" {
			http.Redirect(w, r, plain.URL, http.StatusFound)
		} else {
			behave(w, r, n)
		}
	})
	s.EnableHTTP2 = true
	s.StartTLS()
	_, err := readAll(t, new(Client), s.URL)
	wantError(t, err, "certificate")

	trusting := &Client{transport: s.Client().Transport}
	wantContent(t, trusting, s.URL)
	_, err = readAll(t, trusting, s.URL+"/down")
	wantError(t, err, "from https to http")
}

func TestAVastSizeAllocatesNothing(t *testing.T) {
	s := serve(t, func(w http.ResponseWriter, r *http.Request, _ int64) {
		http.ServeContent(w, r, "f.txt", noTime, io.NewSectionReader(pattern{}, 0, 1<<59))
	})
	f, err := new(Client).Open(t.Context(), s.URL)
	check(t, err)
	wantPattern(t, f, 1<<59-100, 100)
}
