package mdz_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

// A flakyFile fails one of its reads, which it counts from 1.
type flakyFile struct {
	*bytes.Reader
	failing int64
	reads   atomic.Int64
}

// errFlaky looks like whatever else a reader tests for.
var errFlaky = fmt.Errorf("%w: %w, %w", errInjected, fs.ErrNotExist, io.ErrUnexpectedEOF)

func (f *flakyFile) ReadAt(p []byte, offset int64) (int, error) {
	if f.reads.Add(1) == f.failing {
		return 0, errFlaky
	}
	return f.Reader.ReadAt(p, offset)
}

// survey lists the top of an archive and reads its files. It tries each step again if the source fails.
func survey(a *mdz.Archive) string {
	var out bytes.Buffer
	retry := func(step func() error) {
		err := step()
		if errors.Is(err, errInjected) {
			err = step()
		}
		fmt.Fprintln(&out, err)
	}
	var top fs.File
	var list []fs.DirEntry
	retry(func() (err error) { top, err = a.Open("."); return err })
	retry(func() (err error) { list, err = top.(fs.ReadDirFile).ReadDir(-1); return err })
	for _, entry := range list {
		var content []byte
		retry(func() (err error) { content, err = fs.ReadFile(a, entry.Name()); return err })
		fmt.Fprintln(&out, entry, string(content))
	}
	return out.String()
}

func TestAFailedReadIsReturnedAtOnceAndForgotten(t *testing.T) {
	text := tarOf(t, tarFile{name: "a", content: "first"}, tarFile{name: "b", target: "a"}, tarFile{name: "c", content: "last"})
	sound := archiveOf(t, text)
	for name, file := range map[string][]byte{
		"sound":           sound,
		"padded":          slices.Concat(sound, make([]byte, 2048-len(sound))),
		"joined":          slices.Concat(sound, sound),
		"cut":             slices.Concat(sound, sound[:len(sound)-30]),
		"without a table": compress(t, text),
	} {
		source := &flakyFile{Reader: bytes.NewReader(file)}
		a, err := mdz.OpenArchive(source, source.Size())
		check(t, err)
		want := survey(a)
		for failing := range source.reads.Load() {
			source := &flakyFile{Reader: bytes.NewReader(file), failing: failing + 1}
			a, err := mdz.OpenArchive(source, source.Size())
			if err != nil && (!errors.Is(err, errInjected) || source.reads.Load() > source.failing) {
				t.Errorf("%s, failing read %d: got %v after %d reads", name, source.failing, err, source.reads.Load())
			}
			if err == nil && survey(a) != want {
				t.Errorf("%s, failing read %d: the archive is not as it is without the failure", name, source.failing)
			}

			source.reads.Store(0)
			if f, err := mdz.OpenPartial(source, source.Size()); f != nil && (errors.Is(err, errInjected) || f.Size() < int64(len(text))) {
				t.Errorf("%s, failing read %d: got a File of %d bytes, %v", name, source.failing, f.Size(), err)
			}
		}
	}
}

// A stalledWriter takes nothing until it is released. It compares what it then gets with what is due.
type stalledWriter struct {
	released <-chan struct{}
	due      []byte
}

func (w *stalledWriter) Write(p []byte) (int, error) {
	<-w.released
	rest, ok := bytes.CutPrefix(w.due, p)
	if !ok {
		return 0, errors.New("the wrong text")
	}
	w.due = rest
	return len(p), nil
}

// The bubble fails if a call waits for a stalled one.
func TestStalledWritersHoldUpNoOtherCall(t *testing.T) {
	files := []tarFile{{name: "large", content: string(book()[:2_300_000])}, {name: "small", content: "a few words"}}
	file := testkit.Layout{Level: 1, BlockBytes: 64 << 10}.Pack(t, tarOf(t, files...))
	for _, memory := range []int64{64 << 20, 1 << 40} {
		a := openArchive(t, file, mdz.WithMemoryLimit(memory))
		synctest.Test(t, func(t *testing.T) {
			released := make(chan struct{})
			var copies sync.WaitGroup
			for i := range 12 { // more than can have a segment at once
				f := files[i%len(files)]
				copies.Go(func() {
					client := &stalledWriter{released, []byte(f.content)}
					member, err := a.Open(f.name)
					if err == nil {
						_, err = io.Copy(client, member)
					}
					if err != nil || len(client.due) > 0 {
						t.Errorf("%s: %d bytes are missing, %v", f.name, len(client.due), err)
					}
				})
			}
			synctest.Wait()
			got, err := fs.ReadFile(a, "small")
			check(t, err)
			same(t, "a small file", got, []byte(files[1].content))
			close(released)
			copies.Wait()
		})
	}
}
