package remote

import (
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"github.com/mdz/mdz/internal/testkit"
)

// pattern is a file of any size. It repeats the content, whose size no piece or request shares.
type pattern struct{}

func (pattern) ReadAt(p []byte, offset int64) (n int, _ error) {
	for n < len(p) {
		n += copy(p[n:], content[(offset+int64(n))%int64(len(content)):])
	}
	return n, nil
}

func wantPattern(t *testing.T, f *File, offset int64, length int) {
	t.Helper()
	got, want := make([]byte, length), make([]byte, length)
	_, _ = pattern{}.ReadAt(want, offset)
	if _, err := f.ReadAt(got, offset); err != nil || string(got) != string(want) {
		t.Errorf("%d bytes at %d are wrong: %v", length, offset, err)
	}
}

// A distant answers each request after a second. Under synctest nothing else takes time, so the seconds are the rounds.
type distant struct {
	file    *io.SectionReader
	started time.Time

	mu                     sync.Mutex
	requests, active, most int
	bytes                  int64
}

func openDistant(t *testing.T, file io.ReaderAt, size, cacheBytes int64) (*File, *distant) {
	d := &distant{file: io.NewSectionReader(file, 0, size), started: time.Now()}
	f, err := (&Client{transport: d, CacheBytes: cacheBytes}).Open(t.Context(), "http://127.0.0.1/f")
	check(t, err)
	t.Cleanup(func() {
		check(t, f.Close())
		time.Sleep(time.Minute) // The last requests end.
	})
	return f, d
}

func (d *distant) RoundTrip(r *http.Request) (*http.Response, error) {
	w := httptest.NewRecorder()
	http.ServeContent(w, r, "f.txt", noTime, io.NewSectionReader(d.file, 0, d.file.Size()))
	d.mu.Lock()
	d.requests++
	d.active++
	d.most = max(d.most, d.active)
	d.bytes += int64(w.Body.Len())
	d.mu.Unlock()
	time.Sleep(time.Second)
	d.mu.Lock()
	d.active--
	d.mu.Unlock()
	return w.Result(), nil
}

func (d *distant) want(t *testing.T, rounds int, bytes int64) {
	t.Helper()
	synctest.Wait()
	d.mu.Lock()
	defer d.mu.Unlock()
	took := int(time.Since(d.started) / time.Second)
	t.Logf("%d rounds, %d requests, %d of %d bytes", took, d.requests, d.bytes, d.file.Size())
	if took > rounds || d.bytes > bytes {
		t.Errorf("want at most %d rounds and %d bytes", rounds, bytes)
	}
}

func TestAFileKeepsTheRulesOfReaders(t *testing.T) {
	small := content[:firstBytes+100]
	s := serve(t, func(w http.ResponseWriter, r *http.Request, _ int64) { sendRange(w, r, small) })
	f, err := new(Client).Open(t.Context(), s.URL)
	check(t, err)
	check(t, iotest.TestReader(f, small))
}

func TestAnnouncedRangesShareRoundsAndNeighboursARequest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const places = 2 * maxConnections
		f, d := openDistant(t, pattern{}, 1<<30, 0)
		for i := range int64(places) {
			f.Prefetch(t.Context(), (i+1)<<20, 100)
			f.Prefetch(t.Context(), (i+1)<<20+1000, 100)
		}
		for i := range int64(places) {
			wantPattern(t, f, (i+1)<<20+1000, 100)
		}
		d.want(t, 3, firstBytes+places*1100)
		if d.requests != 1+places || d.most != maxConnections {
			t.Errorf("%d requests, %d at once", d.requests, d.most)
		}
	})
}

func TestReadingInOrderFetchesAheadAndEachByteOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const size = 12 << 20
		f, d := openDistant(t, pattern{}, size, leastCacheBytes)
		_, err := io.Copy(io.Discard, f)
		check(t, err)
		d.want(t, 20, size)
	})
}

func TestWishesThatAreNeverReadDoNotHoldUpLaterOnes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f, d := openDistant(t, pattern{}, 1<<40, leastCacheBytes)
		f.Prefetch(t.Context(), 0, f.Size())
		time.Sleep(2 * time.Second)
		for i := range int64(20) {
			f.Prefetch(t.Context(), (i+2)<<30, 100)
		}
		for i := range int64(20) {
			wantPattern(t, f, (i+2)<<30, 100)
		}
		d.want(t, 4, windowOf(leastCacheBytes)+firstBytes)
	})
}

func TestRandomReadsAreRightInBoundedMemory(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const size = 16 << 20
		f, _ := openDistant(t, pattern{}, size, leastCacheBytes)
		var readers sync.WaitGroup
		for seed := range 4 {
			readers.Go(func() {
				random := testkit.Random(seed)
				for range 40 {
					length := 1 << random.IntN(20)
					f.Prefetch(t.Context(), random.Int64N(size), 1<<random.IntN(30))
					wantPattern(t, f, random.Int64N(size-int64(length)), length)
				}
			})
		}
		readers.Wait()
		wantPattern(t, f, 1, 2*leastCacheBytes)
		f.cache.mu.Lock()
		defer f.cache.mu.Unlock()
		var held int64
		for _, p := range f.cache.byOffset {
			held += p.to - p.from
		}
		if held > leastCacheBytes {
			t.Errorf("it holds %d bytes", held)
		}
	})
}
