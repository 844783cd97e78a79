package container

import "bytes"

// An Extent measures a piece of text.
type Extent struct {
	Bytes    int64
	Newlines int64
	// Open says that the last byte is not a newline.
	Open bool
}

// Measure returns the extent of text.
func Measure(text []byte) Extent {
	return Extent{
		Bytes:    int64(len(text)),
		Newlines: int64(bytes.Count(text, []byte{'\n'})),
		Open:     len(text) > 0 && text[len(text)-1] != '\n',
	}
}

// Then returns the extent of e followed by next.
func (e Extent) Then(next Extent) Extent {
	if next.Bytes == 0 {
		return e
	}
	return Extent{Bytes: e.Bytes + next.Bytes, Newlines: e.Newlines + next.Newlines, Open: next.Open}
}

// Lines counts a last line without a newline too.
func (e Extent) Lines() int64 { return e.Newlines + e.openLines() }

func (e Extent) openLines() int64 {
	if e.Open {
		return 1
	}
	return 0
}
