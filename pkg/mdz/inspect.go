package mdz

import (
	"errors"
	"io"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/pkg/code"
)

// An Info describes a compressed file.
type Info struct {
	TextBytes, PackedBytes, Lines int64
	// RedundantBytes is the part of PackedBytes that serves only for repair.
	RedundantBytes int64
	Segments       []SegmentInfo
}

// A SegmentInfo describes a part of a file that has its own method.
type SegmentInfo struct {
	// Method is "words", "zstd", "deflate" or "stored". Later releases may add others.
	Method                 string
	TextBytes, PackedBytes int64
	Blocks                 int
	// The rest is set for the method "words".
	Code            code.Code
	Tokens, Phrases int
	VocabularyBytes int64
}

// Inspect describes the file in r. It checks the framing but not the blocks.
func Inspect(r io.Reader) (Info, error) {
	var info Info
	sections, err := container.NewReader(container.SourceOf(r))
	if err != nil {
		return info, err
	}
	sections.TrustSkippable = true
	for {
		s, err := sections.Next()
		if errors.Is(err, io.EOF) {
			info.PackedBytes, info.RedundantBytes = sections.Offset(), sections.RedundantBytes
			return info, nil
		}
		var model segment.Model
		if err == nil && s.Method == container.Words {
			model, err = segment.ParseModel(s)
		}
		if err != nil {
			return info, err
		}
		text := s.Before.Then(s.Text())
		info.TextBytes, info.Lines = text.Bytes, text.Lines()
		info.Segments = append(info.Segments, SegmentInfo{
			Method: s.Method.String(), TextBytes: s.Text().Bytes, PackedBytes: s.BlocksOffset - s.Offset + s.BlockBytes(),
			Blocks: len(s.Blocks), Code: model.Code, Tokens: model.Vocabulary.Tokens, Phrases: model.Vocabulary.Phrases,
			VocabularyBytes: int64(len(s.Model)),
		})
	}
}
