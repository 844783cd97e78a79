package mdz

import (
	"io"
	"math"
	"strings"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/segment"
	"github.com/mdz/mdz/pkg/code"
)

// An Info describes a compressed file.
type Info struct {
	TextBytes, PackedBytes, Lines int64
	// RedundantBytes is the part of PackedBytes that serves only for repair.
	RedundantBytes int64
	// CheckBytes is the part of RedundantBytes that holds second checks of data that hardly compresses.
	CheckBytes int64
	// IndexBytes and TableBytes are the parts that hold the search index and an archive's table of files.
	IndexBytes, TableBytes int64
	// StrayZeros counts the zeros at the end of the file, as [Reader.StrayZeros] does.
	StrayZeros int64
	Segments   []SegmentInfo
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
	// Uses names the optional parts of the method that the segment has, with commas
	// between them: for example "copies,pieces,numbers". Later releases may add others.
	Uses string
}

// Inspect describes the file in r. It checks the framing but not the blocks.
func Inspect(r io.Reader) (Info, error) {
	var segments []SegmentInfo
	info, err := InspectEach(r, func(s SegmentInfo) error {
		segments = append(segments, s)
		return nil
	})
	info.Segments = segments
	return info, err
}

// InspectEach is [Inspect] in bounded memory. It leaves Info.Segments empty, and
// passes each segment to visit, if that is not nil. An error from visit ends it.
func InspectEach(r io.Reader, visit func(SegmentInfo) error) (Info, error) {
	var info Info
	sections := &container.Reader{TrustSkippable: true, KeepsOpening: true}
	err := sections.Reset(container.SourceOf(r))
	if err != nil {
		return info, err
	}
	loader := segment.NewLoader(segment.Options{Threads: 1, Demand: method.Little})
	source := segment.NewSource(loader, sections, math.MaxInt64)
	for coming := listIfFar(sections, r); ; coming = coming[min(1, len(coming)):] {
		sections.ExpectFraming(coming)
		s, err := source.Next()
		if container.IsEnd(err) {
			break
		}
		if err != nil {
			return info, err
		}
		text := s.Before.Then(s.Text())
		info.TextBytes = text.Bytes
		info.Lines = text.Lines()
		described := describe(s)
		s.Release()
		if visit == nil {
			continue
		}
		if err := visit(described); err != nil {
			return info, err
		}
	}
	info.PackedBytes = sections.Offset()
	info.RedundantBytes = sections.RedundantBytes
	info.CheckBytes = sections.CheckBytes
	info.IndexBytes = sections.IndexBytes
	info.TableBytes = sections.TableBytes
	info.StrayZeros, err = loader.StrayZeros(sections, info.PackedBytes)
	return info, err
}

func describe(s *segment.Segment) SegmentInfo {
	model := s.Model.Describe()
	return SegmentInfo{
		Method:          s.MethodName,
		TextBytes:       s.Text().Bytes,
		PackedBytes:     s.End() - s.Offset,
		Blocks:          len(s.Blocks),
		Code:            model.Code,
		Tokens:          model.Tokens,
		Phrases:         model.Phrases,
		VocabularyBytes: int64(len(s.Head.Model)),
		Uses:            strings.Join(model.Uses, ","),
	}
}
