package cli

import (
	"bytes"
	"context"
	"io"
	"os"
	"slices"

	"github.com/mdz/mdz/internal/input/format"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/pkg/mdz"
)

// A file of up to smallFileBytes is read with one call, and searched beside others. A larger
// mdz file keeps all threads busy by itself.
const smallFileBytes = 256 << 10

// A file is a name on the command line, or one that was found in a directory.
type file struct {
	path string
	// walked says that it was found in a directory.
	walked bool
	// regular is false for what may have to be waited for, and may be read only once.
	regular bool
	// onlyAsArchive says that --include leaves it out, unless it holds files that are wanted.
	onlyAsArchive bool
}

func (f file) isStandard() bool { return f.path == "-" && !f.walked }

func (g *grep) fileTask(f file) task {
	name := f.path
	if f.isStandard() {
		name = g.label
	}
	return task{name: name, run: func(ctx context.Context, j *job) error { return j.searchFile(ctx, f) }}
}

func (j *job) searchFile(ctx context.Context, f file) error {
	if !f.regular {
		if err := j.takeTurnAndFlush(); err != nil {
			return err
		}
	}
	in := &input{File: os.Stdin, name: standardInputName, walked: f.walked}
	var err error
	if !f.isStandard() {
		in.name = f.path
		if in.File, err = openToRead(f.path); err != nil {
			return accessError{err}
		}
		defer in.Close() //nolint:errcheck // It was only read.
	}
	if in.info, err = in.Stat(); err != nil {
		return accessError{err}
	}
	if in.info.IsDir() {
		return accessError{errDirectory}
	}
	if j.printsLines() && j.style.outputFile != nil && os.SameFile(j.style.outputFile, in.info) {
		return in.refuseAsOutput()
	}
	content, err := j.identify(in)
	if err != nil {
		return err
	}
	return j.searchContent(ctx, in, content, f)
}

// identify reads all of a small file into the worker's buffer.
func (j *job) identify(in *input) (stored, error) {
	size := in.size()
	if size <= 0 || size > smallFileBytes || in.isStandard() {
		return in.identify()
	}
	// One more byte shows whether the file has grown.
	buffer := slices.Grow((*j.content)[:0], int(size)+1)[:size+1]
	*j.content = buffer
	n, err := in.Read(buffer)
	if err != nil || int64(n) != size {
		if _, err := in.Seek(0, io.SeekStart); err != nil {
			return stored{}, err
		}
		return in.identify()
	}
	content := stored{bytes.NewReader(buffer[:n]), format.Of(buffer[:n])}
	if content.format == format.Plain && hasSuffix(in.name) {
		content.format = format.MDZ
	}
	return content, nil
}

func (j *job) searchContent(ctx context.Context, in *input, content stored, f file) error {
	if j.holdsTree(in, content) {
		return j.searchTree(ctx, in, content)
	}
	if f.onlyAsArchive {
		return nil
	}
	if content.format == format.MDZ && in.size() > smallFileBytes {
		if err := j.takeTurnAndFlush(); err != nil {
			return err
		}
	}
	p := j.newPrinter(j.showsName(in.walked))
	// Someone is watching, and a pipe may be slow.
	p.eager = p.eager || j.style.watched && in.size() < 0
	return j.print(p, func(report func(*mdz.Line) error) (mdz.Summary, error) {
		if content.format == format.MDZ {
			return j.searchPacked(ctx, in, content.Reader, report)
		}
		return j.searchOther(ctx, in, content, report)
	})
}

func (g *grep) searchPacked(ctx context.Context, in *input, content io.Reader, report func(*mdz.Line) error) (summary mdz.Summary, err error) {
	if g.shard.count == 0 {
		return g.searcher.Search(ctx, content, report)
	}
	err = withSection(in, content, func(section *io.SectionReader) error {
		packed, err := mdz.Open(section, section.Size(), g.reading.options()...)
		if err != nil {
			return err
		}
		summary, err = g.searcher.SearchShard(ctx, packed, g.shard.index, g.shard.count, report)
		return err
	})
	return summary, err
}

// searchOther searches plain text, or a file that another program packed.
func (g *grep) searchOther(ctx context.Context, in *input, content stored, report func(*mdz.Line) error) (summary mdz.Summary, err error) {
	unpacked, err := content.openText(g.reading)
	if err != nil {
		return summary, err
	}
	defer unpacked.Close() //nolint:errcheck // It was only read.
	searchShard := func(section *io.SectionReader) (err error) {
		summary, err = g.searchTextShard(ctx, section, report)
		return err
	}
	switch {
	case g.shard.count > 0 && content.format == format.Plain:
		err = withSection(in, content.Reader, searchShard)
	case g.shard.count > 0:
		err = spool(unpacked, searchShard)
	case content.format != format.Plain && in.size() >= 0:
		return g.searcher.SearchText(ctx, filling{unpacked}, report)
	default:
		return g.searcher.SearchText(ctx, unpacked, report)
	}
	return summary, err
}

func withSection(in *input, content io.Reader, use func(*io.SectionReader) error) error {
	if small, ok := content.(*bytes.Reader); ok {
		return use(io.NewSectionReader(small, 0, small.Size()))
	}
	return in.withRandomAccess(content, use)
}

// searchTextShard searches all of the text, which has no index, and drops the other shards' lines.
func (g *grep) searchTextShard(ctx context.Context, text *io.SectionReader, report func(*mdz.Line) error) (mdz.Summary, error) {
	from, to := parallel.Share(text.Size(), g.shard.index-1, g.shard.count)
	isLast := g.shard.index == g.shard.count
	var selected int64
	summary, err := g.searcher.SearchText(ctx, text, func(line *mdz.Line) error {
		if line.Offset < from || line.Offset >= to && !isLast {
			return nil
		}
		if !line.Context {
			selected++
		}
		if report == nil {
			return nil
		}
		return report(line)
	})
	summary.Selected = selected
	return summary, err
}

// A filling reads as a file does: as much as was asked for, unless the text ends. A decoder gives
// less, and how far a NUL reaches back would then depend on its buffers.
type filling struct{ io.Reader }

func (f filling) Read(p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var more int
		more, err = f.Reader.Read(p[n:])
		n += more
	}
	return n, err
}
