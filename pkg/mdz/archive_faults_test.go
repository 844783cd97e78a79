package mdz_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"sync/atomic"
	"testing"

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
