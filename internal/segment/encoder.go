// Package segment packs and unpacks the blocks of one segment, by any method.
package segment

import (
	"cmp"
	"encoding/binary"
	"errors"

	"github.com/klauspost/compress/zstd"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/container/checksum"
	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/parallel"
	"github.com/mdz/mdz/internal/words/token"
	"github.com/mdz/mdz/pkg/code"
)

const (
	// TextBytes is the most text that the compressor puts in a segment.
	TextBytes = 32 << 20
	// BlockBytes is the most text that it puts in a block of words.
	BlockBytes = 64 << 10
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

	arena arena.Arena
	zstd  [MaxWorkers]*zstd.Encoder
}

// A Packed is a segment that is ready to be framed.
type Packed struct {
	Head container.Head
	// Blocks holds the marked blocks, several to a piece.
	Blocks [][]byte
}

func (p *Packed) size() int64 {
	return int64(len(p.Head.Model)) + p.Head.BlockBytes() + 10*int64(len(p.Head.Blocks))
}

func (e *Encoder) workers() int { return min(e.Threads, MaxWorkers) }

// Encode packs text, which is not empty, and passes it to emit as one segment,
// or as several if its vocabulary would be too large for one.
func (e *Encoder) Encode(text []byte, emit func(*Packed) error) error {
	e.arena.Reset()
	e.arena.Expect(3*len(text) + 400<<10)
	var packed *Packed
	var err error
	if e.Code == (code.Code{}) {
		packed, err = e.best(text)
	} else {
		packed, err = e.words(text, false, func() {})
	}
	if errors.Is(err, errTooManyTokens) {
		half := token.Cut(text, len(text)/2+1)
		if err := e.Encode(text[:half], emit); err != nil {
			return err
		}
		return e.Encode(text[half:], emit)
	}
	if err != nil {
		return err
	}
	return emit(packed)
}

func (e *Encoder) cut(text []byte, size int) [][]byte {
	return token.Pieces(text, cmp.Or(e.BlockBytes, size))
}

// packBlocks builds the table and the blocks. Pack appends block i to out, which has the room it asked for.
func (e *Encoder) packBlocks(p *Packed, texts [][]byte, room func(i int) int, pack func(worker, i int, out []byte) []byte) {
	// A piece is about this much text: enough that writing it is cheap, and little enough to share out evenly.
	const pieceText = 1 << 20
	perPiece := max(1, pieceText/len(texts[0]))
	blocks, textSums := make([]container.Block, len(texts)), make([]uint32, len(texts))
	p.Blocks = make([][]byte, (len(texts)+perPiece-1)/perPiece)
	var scratch [MaxWorkers][]byte
	parallel.For(e.workers(), len(p.Blocks), func(worker, piece int) {
		from, to := piece*perPiece, min(len(texts), (piece+1)*perPiece)
		total := 0
		for i := from; i < to; i++ {
			total += container.BlockMarkBytes + room(i)
		}
		out := arena.Fit(&e.arena, &scratch[worker], total)[:0]
		for i := from; i < to; i++ {
			mark := len(out)
			out = pack(worker, i, out[:mark+container.BlockMarkBytes])
			packed := out[mark+container.BlockMarkBytes:]
			blocks[i] = container.Block{Text: container.Measure(texts[i]), PackedBytes: int64(len(packed)), Sum: checksum.Of(packed)}
			binary.LittleEndian.PutUint32(out[mark:], blocks[i].Sum)
			textSums[i] = checksum.Of(texts[i])
		}
		p.Blocks[piece] = append(arena.Dirty[byte](&e.arena, len(out))[:0], out...)
	})
	for i, block := range blocks {
		p.Head.Add(block)
		p.Head.TextSum = checksum.Join(p.Head.TextSum, textSums[i], len(texts[i]))
	}
}
