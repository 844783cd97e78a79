package segment

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/klauspost/compress/zstd"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/fallback/deflate"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/words/codeword"
	"github.com/mdz/mdz/internal/words/vocab"
	"github.com/mdz/mdz/pkg/code"
)

// Slack is the room that Unpack needs after a block's text.
const Slack = kernel.ExpandSlack

// A Decoder unpacks the blocks of the segment it was last loaded with, on any number of goroutines.
type Decoder struct {
	Segment *container.Segment
	// Code and Vocabulary are set for a words segment.
	Code       code.Code
	Vocabulary *vocab.Vocabulary

	codec codeword.Decoder
	// slots expands the phrases on first use, since a search may need no text at all.
	slots func() (*vocab.Slots, error)
	// expanded counts the blocks so far, and few is how many of them expand only their own entries.
	expanded atomic.Int64
	few      int64
}

// Scratch is one goroutine's working memory.
type Scratch struct {
	codeword.Scratch
	zstd *zstd.Decoder
}

// Load prepares for a segment, with memory from a. If tokensOnly is set, Finish must follow before any block is decoded.
func (d *Decoder) Load(s *container.Segment, a *arena.Arena, method codeword.Method, threads int, tokensOnly bool) error {
	d.Segment, d.Vocabulary, d.few = s, nil, 0
	d.expanded.Store(0)
	if s.Method != container.Words {
		return nil
	}
	m, err := ParseModel(s)
	if err != nil {
		return err
	}
	if err := d.codec.Init(m.Code, m.Vocabulary.Entries(), method); err != nil {
		return container.Fault(container.ErrUnsupported, s.Offset, err.Error())
	}
	v, err := m.Vocabulary.Load(a, threads, !tokensOnly)
	d.Code, d.Vocabulary = m.Code, v
	d.slots = sync.OnceValues(v.Slots)
	return vocabularyError(s, err)
}

// Finish loads the rest of a vocabulary of which only the tokens were loaded.
func (d *Decoder) Finish() error {
	if d.Vocabulary == nil {
		return nil
	}
	return vocabularyError(d.Segment, d.Vocabulary.Rank())
}

// ExpectFewBlocks says that probably only a few blocks will be unpacked.
func (d *Decoder) ExpectFewBlocks() { d.few = 2 }

func (d *Decoder) slotsFor(ranks []uint32) (*vocab.Slots, error) {
	if d.expanded.Add(1) <= d.few {
		return d.Vocabulary.SlotsFor(ranks)
	}
	return d.slots()
}

// Ranks decodes the codewords of a words block. See codeword.Decoder.Ranks.
func (d *Decoder) Ranks(packed []byte, s *Scratch) ([]uint32, bool) {
	return d.codec.Ranks(packed, &s.Scratch)
}

// Unpack writes the text of block i to out, which has room for it and Slack more.
func (d *Decoder) Unpack(i int, packed, out []byte, s *Scratch) error {
	want := d.Segment.Blocks[i].Text
	text, ok, err := d.Salvage(packed, out[:want.Bytes+Slack], s)
	if err == nil && (!ok || container.Measure(text) != want) {
		return d.Damaged(i, "does not unpack to the text that its table describes")
	}
	return err
}

// Damaged returns the error for a fault in block i.
func (d *Decoder) Damaged(i int, fault string) error {
	b := &d.Segment.Blocks[i]
	first := d.Segment.Before.Bytes + b.Before.Bytes
	return container.Corrupt(d.Segment.BlocksOffset+b.Offset,
		fmt.Sprintf("the block with text bytes %d to %d %s", first, first+b.Text.Bytes-1, fault))
}

// Salvage unpacks what it can, up to about len(out)-Slack bytes, and reports
// whether packed was well formed. An error concerns the whole segment.
func (d *Decoder) Salvage(packed, out []byte, s *Scratch) (text []byte, ok bool, err error) {
	switch d.Segment.Method {
	case container.Words:
		ranks, ok := d.Ranks(packed, s)
		slots, err := d.slotsFor(ranks)
		if err != nil {
			return nil, false, vocabularyError(d.Segment, err)
		}
		n := slots.Expand(ranks, out)
		return out[:n], ok && n <= len(out)-Slack, nil
	case container.Zstd:
		if s.zstd == nil {
			if s.zstd, err = newZstdDecoder(); err != nil {
				return nil, false, fmt.Errorf("zstd: %w", err)
			}
		}
		text, failure := s.zstd.DecodeAll(packed, out[:0:len(out)])
		// The library does not promise to leave the text where it was asked to.
		return out[:copy(out, text)], failure == nil, nil
	case container.Deflate:
		text, ok := deflate.Expand(packed, out)
		return text, ok, nil
	default:
		return out[:copy(out, packed)], true, nil
	}
}
