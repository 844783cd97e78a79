package plan

import (
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
)

// A File is a compressed file, and the means to unpack it.
type File struct {
	Sections *container.Reader
	// Segments is what Sections.Index gave. If it is nil, the file is read from its start, and no index is used.
	Segments []container.IndexEntry
	Loader   *segment.Loader

	// These are set by Open. The fault is damage to the file's first bytes.
	size, maxText int64
	fault         error
}

// Open starts to read the rest of r, and keeps its position if it can seek. Only a file that can, and whose
// end is sound, gets its list of segments: reading any other from its start also finds its fault.
func Open(r io.Reader, loader *segment.Loader, maxText int64) (File, error) {
	// A smaller file is searched in less time than it takes to list its segments.
	const leastListedBytes = 4 << 10
	sections := &container.Reader{TrustSkippable: true, Resumable: true, KeepsOpening: true}
	f := File{Sections: sections, Loader: loader, maxText: maxText}
	err := sections.Reset(container.SourceOf(r))
	if isDamage(err) {
		f.fault = err
		return f, nil
	}
	if err != nil || !sections.Seekable() {
		return f, err
	}
	f.size, err = container.SizeOfRest(r.(io.Seeker))
	if err != nil || f.size < leastListedBytes {
		return f, err
	}
	segments, err := sections.Index(f.size)
	var textBytes int64
	for _, entry := range segments {
		textBytes += entry.Text.Bytes
	}
	if err == nil && textBytes <= maxText {
		f.Segments = segments
	}
	return f, nil
}
