package segment

import (
	"errors"
	"math"

	"github.com/mdz/mdz/internal/container"
)

// StrayZeros counts the zeros after the last member of a file of that size, unless they are tar's padding.
// Others may stand where a member was lost, as when a crash interrupts an append. For a stream, sections
// must have KeepsOpening and have come to the end. It unpacks nothing unless the count depends on that.
func (l *Loader) StrayZeros(sections *container.Reader, size int64) (int64, error) {
	zeros, err := sections.TrailingZeros(size)
	if zeros == 0 || size%container.TarBlockBytes != 0 {
		return zeros, err
	}
	start, err := l.opening(sections.Opening())
	if container.IsPadding(start, size) {
		return 0, nil
	}
	if container.IsEnd(err) || errors.Is(err, container.ErrCorrupt) {
		return zeros, nil
	}
	return zeros, err
}

// opening returns the text's first blocks, as many as hold a tar header.
func (l *Loader) opening(file *container.Source) (text []byte, err error) {
	sections := container.Reader{TrustSkippable: true}
	if err := sections.Reset(file); err != nil {
		return nil, err
	}
	source := NewSource(l, &sections, math.MaxInt64)
	for len(text) < container.TarBlockBytes {
		s, err := source.Next()
		if err != nil {
			return text, err
		}
		blocks := s.BlockAt(int64(container.TarBlockBytes-1-len(text))) + 1
		err = s.Deliver(0, blocks, func(e Excerpt) error {
			text = append(text, e.Text[:min(len(e.Text), container.TarBlockBytes)]...)
			return nil
		})
		s.Release()
		if err != nil {
			return text, err
		}
	}
	return text, nil
}
