package archive

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
)

const (
	layoutVersion = 1
	// markingLayout is the same number in two bytes. It says that packed files are marked, and an older reader sees no difference.
	markingLayout = "\x81\x00"
	// A stored table starts with the size and the checksum of its directory.
	preludeBytes      = 8
	maxDirectoryBytes = 16 << 20
	maxChunks         = 1 << 17
)

// ErrUnusable reports a stored table that is damaged, of a later layout, or not
// that of its text. The text is none the worse, and Scan can still read it.
var ErrUnusable = errors.New("the table of files cannot be used")

// Bytes returns the table as it is stored: a directory, and then the chunks.
func (t *Table) Bytes() ([]byte, error) {
	if t.fault != nil {
		return nil, t.fault
	}
	out := t.appendDirectory(make([]byte, preludeBytes))
	directory := out[preludeBytes:]
	if len(directory) > maxDirectoryBytes || len(t.chunks) > maxChunks {
		return nil, fmt.Errorf("%w: too many files for one table", container.ErrLimit)
	}
	binary.LittleEndian.PutUint32(out, uint32(len(directory)))
	binary.LittleEndian.PutUint32(out[4:], checksum.Of(directory))
	for i := range t.chunks {
		packed, err := readAll(t.chunks[i].packed)
		if err != nil {
			return nil, err
		}
		out = append(out, packed...)
	}
	return out, nil
}

func (t *Table) appendDirectory(out []byte) []byte {
	out = append(out, markingLayout...)
	out = appendNumber(out, t.size)
	out = appendNumber(out, len(t.chunks))
	var last int64
	for _, c := range t.chunks {
		countAndFlag := 2 * c.count
		if c.elsewhere {
			countAndFlag++
		}
		out = appendNumber(out, (c.start-last)/blockBytes)
		out = appendNumber(out, countAndFlag)
		out = appendNumber(out, c.packed.Size())
		out = binary.LittleEndian.AppendUint32(out, c.sum)
		out = appendCounted(out, c.low)
		out = appendCounted(out, c.high)
		last = c.start
	}
	last = 0
	for _, start := range t.replaced {
		out = appendNumber(out, (start-last)/blockBytes)
		last = start
	}
	return out
}

// A Stored is a table in a file, and the end of the text that it describes.
type Stored struct {
	Bytes   *io.SectionReader
	TextEnd int64
}

// Open reads the directories of the tables of a text, which has several if archives were joined.
// Each must describe all the text from the end of the one before, so that no file can be missed.
func Open(text io.ReaderAt, size int64, stored []Stored) (*Table, error) {
	if len(stored) == 0 || stored[len(stored)-1].TextEnd != size {
		return nil, ErrUnusable
	}
	t := &Table{text: text}
	for _, s := range stored {
		if err := t.extend(s); err != nil {
			return nil, err
		}
	}
	if len(stored) > 1 {
		return t, t.findReplaced()
	}
	return t, nil
}

// extend adds a table that describes the text from t.size on.
func (t *Table) extend(s Stored) error {
	directory, err := readDirectory(s.Bytes)
	if err != nil {
		return err
	}
	in := fields{rest: directory}
	textBytes := s.TextEnd - t.size
	if in.number(layoutVersion) != layoutVersion || in.number(maxFileBytes) != textBytes {
		return ErrUnusable
	}
	if !bytes.HasPrefix(directory, []byte(markingLayout)) {
		t.missesPacked = true
	}

	first := len(t.chunks)
	packedAt := preludeBytes + int64(len(directory))
	start := t.size
	var headerBytes int64 // the least that the chunk before takes of the text
	for range in.number(maxChunks) {
		step := blockBytes * in.number(textBytes/blockBytes)
		start += step
		c := readChunk(&in, s.Bytes, packedAt)
		c.start = start
		if in.bad || c.count == 0 || step < headerBytes || start > s.TextEnd {
			return invalid("an invalid directory")
		}
		t.chunks = append(t.chunks, c)
		packedAt += c.packed.Size()
		headerBytes = int64(c.count) * blockBytes
	}
	setEnds(t.chunks[first:], s.TextEnd)

	for at, least := t.size, int64(0); len(in.rest) > 0 && !in.bad; least = 1 {
		blocks := in.number((s.TextEnd - at) / blockBytes)
		in.bad = in.bad || blocks < least
		at += blocks * blockBytes
		t.replaced = append(t.replaced, at)
	}
	if in.bad || packedAt != s.Bytes.Size() || start+headerBytes > s.TextEnd {
		return invalid("an invalid directory")
	}
	t.size = s.TextEnd
	return nil
}

func readChunk(in *fields, stored io.ReaderAt, packedAt int64) (c chunk) {
	countAndFlag := in.number(2*maxChunkEntries + 1)
	c.count = int(countAndFlag / 2)
	c.elsewhere = countAndFlag%2 == 1
	c.packed = io.NewSectionReader(stored, packedAt, in.number(maxChunkBytes))
	c.sum = in.checksum()
	c.low = string(in.counted(maxBoundBytes))
	c.high = string(in.counted(maxBoundBytes))
	return c
}

func readDirectory(stored *io.SectionReader) ([]byte, error) {
	if stored.Size() < preludeBytes {
		return nil, ErrUnusable
	}
	prelude, err := readAll(io.NewSectionReader(stored, 0, preludeBytes))
	if err != nil {
		return nil, err
	}
	size := int64(binary.LittleEndian.Uint32(prelude))
	if size > min(maxDirectoryBytes, stored.Size()-preludeBytes) {
		return nil, ErrUnusable
	}
	directory, err := readAll(io.NewSectionReader(stored, preludeBytes, size))
	if err == nil && checksum.Of(directory) != binary.LittleEndian.Uint32(prelude[4:]) {
		return nil, ErrUnusable
	}
	return directory, err
}

func readAll(r *io.SectionReader) ([]byte, error) {
	data := make([]byte, r.Size())
	_, err := container.FileSource(r).Read(data, 0)
	return data, err
}
