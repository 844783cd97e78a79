package archive

import (
	"io"
	"slices"
	"sort"
	"strings"

	"github.com/mdz/mdz/internal/container"
)

// MarkBytes is how much of a file IsMarked looks at.
const MarkBytes = container.StartBytes + len(container.Mark) + 1

// IsMarked reports whether a file that starts so is an archive. The table itself comes
// last, so an empty section of its kind comes first, where a stream or a cut file shows it too.
func IsMarked(start []byte) bool {
	return len(start) >= MarkBytes && strings.HasPrefix(string(start), container.Magic) &&
		string(start[container.StartBytes:MarkBytes-1]) == container.Mark && start[MarkBytes-1] == container.KindTable
}

// Locate finds the stored tables of a file, whose segments are those that sections.Index lists.
func Locate(file *io.SectionReader, sections *container.Reader, segments []container.IndexEntry) (tables []Stored, err error) {
	var textEnd int64
	for _, s := range segments {
		textEnd += s.Text.Bytes
	}
	for memberEnd := file.Size(); memberEnd > 0; {
		found, memberStart, err := sections.LastSections(memberEnd, container.KindTable)
		if err != nil {
			return nil, err
		}
		if len(found) > 0 {
			tables = append(tables, Stored{joinContents(file, found), textEnd})
		}
		for len(segments) > 0 && segments[len(segments)-1].Offset > memberStart {
			textEnd -= segments[len(segments)-1].Text.Bytes
			segments = segments[:len(segments)-1]
		}
		memberEnd = memberStart
	}
	slices.Reverse(tables)
	return tables, nil
}

// joined reads the contents of several sections as one.
type joined struct {
	file     io.ReaderAt
	sections []container.Section
	// ends[i] is the size of the contents up to and with that of section i.
	ends []int64
}

func joinContents(file io.ReaderAt, sections []container.Section) *io.SectionReader {
	j := &joined{file: file, sections: sections}
	var size int64
	for _, s := range sections {
		size += s.ContentBytes()
		j.ends = append(j.ends, size)
	}
	return io.NewSectionReader(j, 0, size)
}

// ReadAt reads a range that lies within the contents.
func (j *joined) ReadAt(p []byte, offset int64) (n int, err error) {
	for n < len(p) && err == nil {
		at := offset + int64(n)
		i := sort.Search(len(j.ends), func(i int) bool { return j.ends[i] > at })
		left := j.ends[i] - at
		piece := p[n:][:min(int64(len(p)-n), left)]
		var more int
		more, err = j.file.ReadAt(piece, j.sections[i].BodyOffset()+j.sections[i].ContentBytes()-left)
		n += more
	}
	return n, err
}
