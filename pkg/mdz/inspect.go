package mdz

import (
	"errors"
	"io"
	"math"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/internal/segment/method"
	"github.com/mdz/mdz/pkg/code"
)

// An Info describes a compressed file.
type Info struct {
	TextBytes, PackedBytes, Lines int64
	// RedundantBytes is the part of PackedBytes that serves only for repair.
	RedundantBytes int64
	// IndexBytes and TableBytes are the parts that hold the search index and an archive's table of files.
	IndexBytes, TableBytes int64
	Segments               []SegmentInfo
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
	loader := segment.NewLoader(segment.Options{Threads: 1, Demand: method.Little})
	source := segment.NewSource(loader, sections, math.MaxInt64)
	for {
		s, err := source.Next()
		if errors.Is(err, io.EOF) {
			info.PackedBytes, info.RedundantBytes = sections.Offset(), sections.RedundantBytes
			info.IndexBytes, info.TableBytes = sections.IndexBytes, sections.TableBytes
			return info, nil
		}
		if err != nil {
			return info, err
		}
		text := s.Before.Then(s.Text())
		info.TextBytes, info.Lines = text.Bytes, text.Lines()
		info.Segments = append(info.Segments, describe(s))
		s.Release()
	}
}

func describe(s *segment.Segment) SegmentInfo {
	model := s.Model.Describe()
	return SegmentInfo{
		Method: s.MethodName, TextBytes: s.Text().Bytes, PackedBytes: s.BlocksOffset - s.Offset + s.BlockBytes(),
		Blocks: len(s.Blocks), Code: model.Code, Tokens: model.Tokens, Phrases: model.Phrases,
		VocabularyBytes: int64(len(s.Head.Model)),
	}
}
