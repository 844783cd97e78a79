package cli

import (
	"bytes"
	"context"
	"errors"
	"io"
	"iter"
	"os"
	"slices"

	"github.com/mdz/mdz/internal/cli/printer"
	"github.com/mdz/mdz/internal/cli/walk"
	"github.com/mdz/mdz/internal/input/format"
)

// A file of up to smallFileBytes is read with one call, and searched beside others. A larger
// mdz file keeps all threads busy by itself.
const smallFileBytes = 256 << 10

func (g *grep) fileTasks(names []string) iter.Seq[printer.Task] {
	if far != nil {
		g.files.Servers = far
	}
	files := openingEarly(g.files.Files(names), func(f walk.File) (string, bool) { return f.Path, f.Err == nil && g.opens(f) })
	return func(yield func(printer.Task) bool) {
		for f := range files {
			if !g.opens(f) {
				continue
			}
			task := printer.Task{Name: candidate{path: f.Path}.name(), Run: func(ctx context.Context, j *printer.Job) error { return g.searchFile(ctx, j, f) }}
			if f.IsStandard() {
				task.Name = g.label
			}
			if !yield(task) {
				return
			}
		}
	}
}

func (g *grep) opens(f walk.File) bool { return !f.Walked || g.mayWant(f.Path, f.Verdict) }

// mayWant tells whether a file of a tree is opened. One that --include leaves out may be an archive of files that are wanted.
func (g *grep) mayWant(path string, v walk.Verdict) bool {
	return v == walk.Included || v == walk.NotIncluded && (g.tar || hasSuffix(path))
}

func (g *grep) searchFile(ctx context.Context, j *printer.Job, f walk.File) error {
	if errors.Is(f.Err, walk.ErrLoop) {
		g.warn(j, "warning: "+f.Err.Error())
		return nil
	}
	if f.Err != nil {
		return accessError{f.Err}
	}
	if !f.Regular {
		if err := j.TakeTurn(); err != nil {
			return err
		}
	}
	path := f.Path
	if path == "-" && f.Walked {
		path = "./-"
	}
	in, err := candidate{path: path}.open(ctx)
	if err != nil {
		return accessError{err}
	}
	if in.far != nil {
		defer context.AfterFunc(ctx, in.release)() // A read may be waiting for the server.
	}
	return in.finish(g.searchInput(ctx, j, in, f))
}

func (g *grep) searchInput(ctx context.Context, j *printer.Job, in *input, f walk.File) error {
	if g.outputFile != nil && os.SameFile(g.outputFile, in.info) {
		return in.refuseAsOutput()
	}
	content, err := identifyWithin(in, j.Buffer)
	if err != nil {
		return err
	}
	s := subject{grep: g, job: j, stored: content, in: in, size: in.size(), shard: g.shard, inTree: f.Walked, verdict: f.Verdict}
	return s.search(ctx)
}

// identifyWithin reads all of a small file into the buffer.
func identifyWithin(in *input, buffer *[]byte) (stored, error) {
	size := in.size()
	if size <= 0 || size > smallFileBytes || in.isStandard() {
		return in.identify()
	}
	// One more byte shows whether the file has grown.
	*buffer = slices.Grow((*buffer)[:0], int(size)+1)[:size+1]
	n, err := in.Read(*buffer)
	if err != nil || int64(n) != size {
		if _, err := in.Seek(0, io.SeekStart); err != nil {
			return stored{}, err
		}
		return in.identify()
	}
	content := stored{bytes.NewReader((*buffer)[:n]), format.Of((*buffer)[:n])}
	if content.format == format.Plain && hasSuffix(in.name) {
		content.format = format.MDZ
	}
	return content, nil
}
