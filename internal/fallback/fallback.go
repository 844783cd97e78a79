// Package fallback holds the methods for data that words do not suit: zstd,
// deflate for short texts, and stored bytes. None has a model.
package fallback

import (
	"cmp"
	"errors"

	"github.com/mdz/mdz/internal/fallback/deflate"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/method/literal"
)

const (
	// Binary data repeats itself over long distances, so its blocks are as large as may be.
	blockBytes       = 4 << 20
	storedBlockBytes = 1 << 20
	// maxGrowth is how much larger than its text a packed block may be.
	maxGrowth = 1024
)

var errModel = errors.New("extra bytes after the block table")

// limits is what the methods share.
type limits struct{}

// Fits implements method.Method.
func (limits) Fits(textBytes, packedBytes int64) bool {
	return textBytes <= blockBytes && packedBytes <= textBytes+maxGrowth
}

func cut(text []byte, job method.Job) [][]byte {
	return method.Pieces(text, cmp.Or(job.BlockBytes, blockBytes))
}

// An expander writes as much of a block's text to out as can be had, and reports whether the block was
// well formed. It is a method.Model that knows nothing of the text until it has unpacked it.
type expander func(packed, out []byte) (text []byte, ok bool)

func open(model []byte, expand expander) (method.Model, error) {
	if len(model) > 0 {
		return nil, errModel
	}
	return expand, nil
}

func (expand expander) Unpack(_ int, packed, out []byte) ([]byte, error) {
	text, ok := expand(packed, out)
	if !ok || len(text) > len(out)-method.Slack {
		return text, method.ErrBlock
	}
	return text, nil
}

func (expander) Describe() method.Description                     { return method.Description{} }
func (expander) Expect(int)                                       {}
func (expander) MayHold(byte) bool                                { return true }
func (expander) Sieve(*literal.Needs, method.Detail) method.Sieve { return method.Sieve{} }

// Stored keeps the text as it is.
type Stored struct{}

// Fits implements method.Method.
func (Stored) Fits(textBytes, packedBytes int64) bool {
	return textBytes <= storedBlockBytes && limits{}.Fits(textBytes, packedBytes)
}

// Pack implements method.Method.
func (Stored) Pack(text []byte, job method.Job) (method.Packing, error) {
	texts := method.Pieces(text, cmp.Or(job.BlockBytes, storedBlockBytes))
	return method.Packing{Texts: texts, Verbatim: true, Block: func(_, i int) []byte { return texts[i] }}, nil
}

// Open implements method.Method.
func (Stored) Open(model []byte, _ method.Opening) (method.Model, error) {
	return open(model, func(packed, out []byte) ([]byte, bool) { return out[:copy(out, packed)], true })
}

// Deflate packs a text of up to deflate.MaxBytes.
type Deflate struct{ limits }

// Pack implements method.Method.
func (Deflate) Pack(text []byte, job method.Job) (method.Packing, error) {
	texts := cut(text, job)
	return method.Packing{Texts: texts, Block: func(_, i int) []byte { return deflate.Compress(texts[i]) }}, nil
}

// Open implements method.Method.
func (Deflate) Open(model []byte, _ method.Opening) (method.Model, error) {
	return open(model, deflate.Expand)
}
