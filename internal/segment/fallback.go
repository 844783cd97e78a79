package segment

import (
	"fmt"

	"github.com/klauspost/compress/zstd"

	"github.com/mdz/mdz/internal/container"
	"github.com/mdz/mdz/internal/fallback/deflate"
)

// fallback packs text without a vocabulary, or stores it if that saves nothing.
func (e *Encoder) fallback(text []byte) (*Packed, error) {
	blocks := e.cut(text, container.MaxBlockBytes)
	room := func(i int) int { return len(blocks[i]) + container.MaxGrowth }
	p := &Packed{Head: container.Head{Method: container.Deflate}}
	pack := func(_, i int, out []byte) []byte { return append(out, deflate.Compress(blocks[i])...) }
	if len(text) > deflate.MaxBytes {
		for worker := range min(e.workers(), len(blocks)) {
			if err := e.prepareZstd(worker); err != nil {
				return nil, err
			}
		}
		p.Head.Method = container.Zstd
		pack = func(worker, i int, out []byte) []byte { return e.zstd[worker].EncodeAll(blocks[i], out) }
	}
	if e.packBlocks(p, blocks, room, pack); p.Head.BlockBytes() < int64(len(text)+container.BlockMarkBytes*len(blocks)) {
		return p, nil
	}
	p = &Packed{Head: container.Head{Method: container.Stored}}
	e.packBlocks(p, blocks, room, func(_, i int, out []byte) []byte { return append(out, blocks[i]...) })
	return p, nil
}

func (e *Encoder) prepareZstd(worker int) (err error) {
	if e.zstd[worker] != nil {
		return nil
	}
	level := zstd.SpeedDefault
	switch {
	case e.Level == MaxLevel:
		level = zstd.SpeedBestCompression
	case e.Level > DefaultLevel:
		level = zstd.SpeedBetterCompression
	}
	e.zstd[worker], err = zstd.NewWriter(nil, zstd.WithEncoderLevel(level), zstd.WithEncoderConcurrency(1),
		zstd.WithWindowSize(container.MaxBlockBytes), zstd.WithEncoderCRC(false), zstd.WithLowerEncoderMem(true),
		zstd.WithAllLitEntropyCompression(true)) // Otherwise data without matches, such as base64, is not packed at all.
	if err != nil {
		return fmt.Errorf("zstd: %w", err)
	}
	return nil
}

func newZstdDecoder() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true),
		zstd.WithDecoderMaxMemory(2*container.MaxBlockBytes))
}
