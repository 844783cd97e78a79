package fallback

import (
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/method"
)

// Zstd packs each block as one frame.
type Zstd struct{ limits }

// Encoders and decoders are dear to make and keep nothing of a block, so all segments share them.
var (
	zstdEncoders [zstd.SpeedBestCompression + 1]sync.Pool
	zstdDecoders sync.Pool
)

// Pack implements method.Method.
func (Zstd) Pack(text []byte, job method.Job) (method.Packing, error) {
	texts := cut(text, job)
	level := zstdLevel(job.Level)
	buffers := make([][]byte, job.Workers)
	return method.Packing{Texts: texts, Verbatim: true, Block: func(worker, i int) []byte {
		encoder := takeZstdEncoder(level)
		defer zstdEncoders[level].Put(encoder)
		out := arena.Fit(job.Arena, &buffers[worker], len(texts[i])+maxGrowth)
		return encoder.EncodeAll(texts[i], out[:0])
	}}, nil
}

func zstdLevel(level int) zstd.EncoderLevel {
	switch {
	case level == method.MaxLevel:
		return zstd.SpeedBestCompression
	case level > method.DefaultLevel:
		return zstd.SpeedBetterCompression
	default:
		return zstd.SpeedDefault
	}
}

func takeZstdEncoder(level zstd.EncoderLevel) *zstd.Encoder {
	if encoder, ok := zstdEncoders[level].Get().(*zstd.Encoder); ok {
		return encoder
	}
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(level), zstd.WithEncoderConcurrency(1),
		zstd.WithWindowSize(blockBytes), zstd.WithEncoderCRC(false), zstd.WithLowerEncoderMem(true),
		zstd.WithAllLitEntropyCompression(true)) // Otherwise data without matches, such as base64, is not packed at all.
	if err != nil {
		panic(err) // Only an invalid option fails, and these are constants.
	}
	return encoder
}

// Open implements method.Method.
func (Zstd) Open(model []byte, _ method.Opening) (method.Model, error) {
	return open(model, expandZstd)
}

func expandZstd(packed, out []byte) ([]byte, bool) {
	decoder := takeZstdDecoder()
	defer zstdDecoders.Put(decoder)
	text, err := decoder.DecodeAll(packed, out[:0:len(out)])
	// The library does not promise to leave the text where it was asked to.
	return out[:copy(out, text)], err == nil
}

func takeZstdDecoder() *zstd.Decoder {
	if decoder, ok := zstdDecoders.Get().(*zstd.Decoder); ok {
		return decoder
	}
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true),
		zstd.WithDecoderMaxMemory(2*blockBytes))
	if err != nil {
		panic(err) // Only an invalid option fails, and these are constants.
	}
	return decoder
}
