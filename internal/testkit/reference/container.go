// Package reference is a short, slow decoder that follows docs/format.md
// section by section. It shares no code with the real one, and only tests import it.
package reference

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/zstd"
)

// invalid is what the decoder panics with, so that its steps need not pass errors along.
type invalid string

func need(condition bool, rule string) {
	if !condition {
		panic(invalid(rule))
	}
}

// Decode returns the text of a file, or the first rule that it breaks.
func Decode(file []byte) (text []byte, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			rule, ok := fault.(invalid)
			if !ok {
				panic(fault)
			}
			text, err = nil, errors.New(string(rule))
		}
	}()
	in := &input{file}
	for text = member(in); len(bytes.TrimLeft(in.rest, "\x00")) > 0; {
		text = append(text, member(in)...)
	}
	return text, nil
}

type input struct{ rest []byte }

func (in *input) bytes(n uint64) []byte {
	need(n <= uint64(len(in.rest)), "cut short")
	taken := in.rest[:n]
	in.rest = in.rest[n:]
	return taken
}

func (in *input) u32() uint32 { return binary.LittleEndian.Uint32(in.bytes(4)) }

func (in *input) number() uint64 {
	value, n := binary.Uvarint(in.rest)
	need(n > 0, "invalid number")
	in.rest = in.rest[n:]
	return value
}

// count reads a number that is at most limit.
func (in *input) count(limit int, rule string) int {
	n := in.number()
	need(limit >= 0 && n <= uint64(limit), rule)
	return int(n)
}

func (in *input) stream() *stream { return &stream{data: in.bytes(in.number())} }

func crc(data []byte) uint32 { return crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli)) }

func section(in *input) (kind byte, body *input) {
	header := in.bytes(13)
	need(header[0] == 0xf9 && header[1] == 0x8d, "section mark")
	need(binary.LittleEndian.Uint16(header[11:]) == uint16(crc(header[:11])), "header check")
	kind, size := header[2], uint64(binary.LittleEndian.Uint32(header[3:]))
	need(kind >= 'a' && kind <= 'z' && size <= 255<<20 || (kind == 'S' || kind == 'E') && size <= 32<<20, "section kind and size")
	body = &input{in.bytes(size)}
	need(crc(body.rest) == binary.LittleEndian.Uint32(header[7:]), "body checksum")
	if kind != 'S' {
		content := body.bytes(size - 4)
		need(uint64(body.u32()) == 13+size, "section size")
		body.rest = content
	}
	return kind, body
}

// linesField is how the format describes the lines of a text that is not empty.
func linesField(text []byte) uint64 {
	field := 2 * uint64(bytes.Count(text, []byte("\n")))
	if text[len(text)-1] != '\n' {
		field++
	}
	return field
}

func member(in *input) (text []byte) {
	last := len(in.rest)
	need(string(in.bytes(4)) == "\x89MDZ", "magic")
	version := in.bytes(1)[0]
	need(version == 1 || version == 2, "version")
	var index []uint64
	for {
		here := len(in.rest)
		switch kind, body := section(in); kind {
		case 'S':
			part := segment(body, in, len(text), version)
			index, last = append(index, uint64(last-here), uint64(len(part)), linesField(part)), here
			need(len(index) <= 3<<16, "segments in a member")
			text = append(text, part...)
		case 'E':
			end(body, in, append(index, uint64(last-here)))
			return text
		}
	}
}

func end(body, in *input, index []uint64) {
	trailer := &input{in.bytes(body.number())}
	for _, field := range index {
		need(body.number() == field, "index")
	}
	need(len(body.rest) == 0, "extra bytes in an end section")
	for len(trailer.rest) > 0 {
		kind, _ := section(trailer)
		need(kind >= 'a', "only skippable sections follow the end")
	}
}

type block struct {
	packedBytes, textBytes, lines uint64
	sum                           uint32
}

func segment(head, in *input, offset int, version byte) (text []byte) {
	method := head.number()
	need(method <= 3 || method == 4 && version == 2, "method")
	need(head.number() == uint64(offset), "text offset")
	textSum, count := head.u32(), head.number()
	need(count >= 1 && count <= 1<<16, "block count")
	var blocks []block
	var textBytes uint64
	for i := range count {
		blocks = append(blocks, block{head.number(), head.number(), head.number(), head.u32()})
		textBytes += min(blocks[i].textBytes, 4<<20)
	}
	unpack := []func([]byte) []byte{bytes.Clone, nil, unzstd, inflate, nil}[method]
	switch method {
	case 1:
		unpack = readFormat1Model(head, textBytes).unpack
	case 4:
		unpack = readModel(head, textBytes).unpack
	}
	need(len(head.rest) == 0, "extra bytes in a head")

	for _, b := range blocks {
		need(b.textBytes <= 1<<20 || version == 2 && method != 0 && b.textBytes <= 4<<20, "block size")
		switch method {
		case 1:
			need(b.textBytes <= 128<<10 && b.packedBytes <= 7*b.textBytes, "block size")
		case 4:
			need(b.packedBytes <= 7*b.textBytes+1024, "block size")
		default:
			need(b.packedBytes <= b.textBytes+1024, "block size")
		}
		need(in.u32() == b.sum, "block mark")
		packed := in.bytes(b.packedBytes)
		need(crc(packed) == b.sum, "block checksum")
		part := unpack(packed)
		need(len(part) > 0 && uint64(len(part)) == b.textBytes && linesField(part) == b.lines, "block text")
		text = append(text, part...)
		need(len(text) <= 64<<20, "segment size")
	}
	need(crc(text) == textSum, "text checksum")
	return text
}

func unzstd(packed []byte) []byte {
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(8<<20))
	need(err == nil, "zstd")
	defer decoder.Close()
	text, err := decoder.DecodeAll(packed, nil)
	need(err == nil, "zstd")
	return text
}

func inflate(packed []byte) []byte {
	source := bytes.NewReader(packed)
	text, err := io.ReadAll(io.LimitReader(flate.NewReader(source), 8<<20))
	need(err == nil && source.Len() == 0, "deflate")
	return text
}
