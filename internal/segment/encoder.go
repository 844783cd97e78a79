// Package segment stands between the framing and the methods. An Encoder chooses
// a method and packs a segment. A Loader opens one, whose blocks are then read,
// checked and unpacked on several threads and delivered in order.
package segment

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/pkg/code"
)

const (
	// TextBytes is the most text that the compressor puts in a segment.
	TextBytes = 32 << 20
	// MaxWorkers bounds the memory, since each worker has a vocabulary's worth of tables.
	MaxWorkers = 8
)

// An Encoder packs segments, one at a time.
type Encoder struct {
	Level   int
	Code    code.Code // the zero Code chooses the code, and allows a fallback
	Threads int
	// BlockBytes replaces the block size of every method, so that tests can cross many boundaries.
	BlockBytes int
	// Progress, if set, hears how many thousandths of the work on a text are done. The number
	// goes back if the method changes, and calls overlap while two methods are tried at once.
	Progress func(thousandths int)
	// Indexer, if set, gives each segment a search index.
	Indexer *Indexer
	// Room, if it is not 0, is the memory that packing may take. It may change between texts.
	Room int64

	arena     arena.Arena
	cramps    cramps
	precedent precedent
	// Of the wholeBytes that Encode was given, doneBytes have been emitted.
	wholeBytes, doneBytes int
}

// A Packed is a segment that is ready to be framed.
type Packed struct {
	Head container.Head
	// Blocks holds the marked blocks, several to a piece.
	Blocks [][]byte
	// Index and Times are the contents of the sections for the search index and the record of times, or nil.
	Index, Times []byte

	// These are what the method offers for the same text, and for the next.
	otherwise method.Packer
	precedent precedent
}

func (p *Packed) size() int64 {
	return int64(len(p.Head.Model)) + p.Head.BlockBytes() + 10*int64(len(p.Head.Blocks))
}

func (e *Encoder) workers() int { return min(e.Threads, cmp.Or(e.cramps.workers, MaxWorkers)) }

// Encode packs text, which is not empty, and passes it to emit as one segment, or as
// several if one would need too large a vocabulary or more than the Room.
func (e *Encoder) Encode(text []byte, emit func(*Packed) error) error {
	e.wholeBytes = len(text)
	e.doneBytes = 0
	return e.encodePart(text, emit)
}

func (e *Encoder) encodePart(text []byte, emit func(*Packed) error) error {
	packed, err := e.packInRoom(text)
	if errors.Is(err, method.ErrTooVaried) || errors.Is(err, ErrNoRoom) && len(text) > smallText {
		half := method.Cut(text, len(text)/2+1)
		if err := e.encodePart(text[:half], emit); err != nil {
			return err
		}
		return e.encodePart(text[half:], emit)
	}
	if err != nil {
		return err
	}
	if e.Indexer != nil {
		packed.Index, packed.Times = e.Indexer.Index(&packed.Head, text, e.workers())
	}
	e.doneBytes += len(text)
	e.precedent = packed.precedent
	return emit(packed)
}

// packWhole packs text as one segment.
func (e *Encoder) packWhole(text []byte) (*Packed, error) {
	if e.Code == (code.Code{}) {
		return e.best(text)
	}
	return e.packWords(text)
}

// job lends the method with that number the means to pack a part of the text.
func (e *Encoder) job(number int64, partBytes int) method.Job {
	job := method.Job{Level: e.Level, Code: e.Code, BlockBytes: e.BlockBytes, Workers: e.workers(), Arena: &e.arena}
	if number == Zstd {
		job.Level = e.zstdLevel()
	}
	if e.Progress != nil {
		job.Progress = func(thousandths int) {
			e.Progress(int((1000*int64(e.doneBytes) + int64(thousandths)*int64(partBytes)) / int64(e.wholeBytes)))
		}
	}
	return job
}

// pack packs text by the method with that number.
func (e *Encoder) pack(number int64, text []byte) (*Packed, error) {
	return e.packBy(methods[number].Pack, number, text)
}

// packBy packs text by one of the ways of a method, and builds the table of its blocks.
func (e *Encoder) packBy(way method.Packer, number int64, text []byte) (*Packed, error) {
	job := e.job(number, len(text))
	packing, err := way(text, job)
	if errors.Is(err, method.ErrLimit) {
		return nil, fmt.Errorf("%w: %w", container.ErrLimit, err)
	}
	if err != nil {
		return nil, err
	}

	// A piece is about this much text: enough that writing it is cheap, and little enough to share out evenly.
	const pieceText = 1 << 20
	texts := packing.Texts
	perPiece := max(1, pieceText/len(texts[0]))
	blocks := make([]container.Block, len(texts))
	textSums := make([]uint32, len(texts))
	pieces := make([][]byte, (len(texts)+perPiece-1)/perPiece)
	var scratch [MaxWorkers][]byte
	parallel.For(e.workers(), len(pieces), func(worker, piece int) {
		out := scratch[worker][:0]
		for i := piece * perPiece; i < min(len(texts), (piece+1)*perPiece); i++ {
			packed := packing.Block(worker, i)
			blocks[i] = container.Block{Text: container.Measure(texts[i]), PackedBytes: int64(len(packed)), Sum: checksum.Of(packed)}
			textSums[i] = checksum.Of(texts[i])
			out = arena.Grow(&e.arena, out, container.BlockMarkBytes+len(packed))
			out = binary.LittleEndian.AppendUint32(out, blocks[i].Sum)
			out = append(out, packed...)
		}
		scratch[worker] = out
		pieces[piece] = arena.Clone(&e.arena, out)
		if number == Zstd { // The other methods do their work before this, or have little.
			job.Report(1000 * piece / len(pieces))
		}
	})

	p := &Packed{Head: container.Head{Method: number, Model: packing.Model, Verbatim: packing.Verbatim}, Blocks: pieces, otherwise: packing.Otherwise}
	for i, block := range blocks {
		p.Head.Add(block)
		p.Head.TextSum = checksum.Join(p.Head.TextSum, textSums[i], len(texts[i]))
	}
	p.precedent = precedent{packing.Again, ratioOf(p)}
	return p, nil
}
