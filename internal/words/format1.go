package words

import (
	"errors"

	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/vocab"
)

// Format1 opens the words segments of format 1, which have no optional parts.
type Format1 struct{}

// Pack implements method.Method.
func (Format1) Pack([]byte, method.Job) (method.Packing, error) {
	return method.Packing{}, method.Mark(method.ErrUnsupported, errors.New("format 1 is only read"))
}

// Fits implements method.Method.
func (Format1) Fits(textBytes, packedBytes int64) bool {
	return textBytes <= 128<<10 && packedBytes <= 7*textBytes
}

// Open implements method.Method.
func (Format1) Open(data []byte, o method.Opening) (method.Model, error) {
	f := vocab.Fields{Rest: data}
	m, err := newModel(&f)
	if err != nil {
		return nil, err
	}
	stored, err := vocab.ParseFormat1(&f, o.TextBytes)
	if err != nil {
		return nil, err
	}
	return m, m.prepare(&stored, o)
}
