package cli

import (
	"errors"
	"io"
	"math"
	"strconv"
	"strings"
)

// A seekableText is an mdz.File, or plain text that stands in for one.
type seekableText interface {
	Lines() int64
	LineOffset(line int64) (int64, error)
	Shard(i, n int) (offset, length int64, err error)
	WriteRange(w io.Writer, offset, length int64) (int64, error)
}

// A part is what cat is to print of a text.
type part interface {
	locate(seekableText) (offset, length int64, err error)
}

type (
	byteRange  struct{ offset, length int64 }
	lineRange  struct{ first, last int64 }
	firstLines int64
	lastLines  int64
)

// endless is past the end of any text, and still has a number after it.
const endless = math.MaxInt64 - 1

func (r byteRange) locate(seekableText) (offset, length int64, err error) {
	return r.offset, r.length, nil
}

func (r lineRange) locate(text seekableText) (offset, length int64, err error) {
	offset, err = text.LineOffset(r.first)
	if err != nil {
		return 0, 0, err
	}
	end, err := text.LineOffset(min(r.last, endless) + 1)
	return offset, end - offset, err
}

func (n firstLines) locate(text seekableText) (offset, length int64, err error) {
	return lineRange{1, int64(n)}.locate(text)
}

func (n lastLines) locate(text seekableText) (offset, length int64, err error) {
	first := max(text.Lines()-int64(n)+1, 1)
	return lineRange{first, endless}.locate(text)
}

func (s shard) locate(text seekableText) (offset, length int64, err error) {
	return text.Shard(s.index, s.count)
}

// parseRange reads "A:B", "A:", "A" or ":B". An omitted A is start, and an omitted B is endless.
func parseRange(text string, start int64, parse func(string) (int64, error)) (a, b int64, err error) {
	first, second, _ := strings.Cut(text, ":")
	a = start
	if first != "" || second == "" {
		a, err = parse(first)
	}
	if err != nil || second == "" {
		return a, endless, err
	}
	b, err = parse(second)
	return a, b, err
}

func parseBytes(text string) (part, error) {
	offset, length, err := parseRange(text, 0, parseSize)
	return byteRange{offset, length}, err
}

func parseCount(text string) (int64, error) {
	n, err := strconv.ParseUint(text, 10, 63)
	if err != nil {
		return 0, errors.New("want a whole number of lines")
	}
	return int64(n), nil
}

func parseLines(text string) (part, error) {
	first, last, err := parseRange(text, 1, parseCount)
	if err == nil && strings.HasPrefix(text, ":") {
		return firstLines(last), nil
	}
	if err != nil || first < 1 || last < first {
		return nil, errors.New("want FIRST:LAST with FIRST from 1 and LAST no less, such as 10:20")
	}
	return lineRange{first, last}, nil
}

func parseHead(text string) (part, error) {
	n, err := parseCount(text)
	return firstLines(n), err
}

func parseTail(text string) (part, error) {
	n, err := parseCount(text)
	return lastLines(n), err
}

func parseShard(text string) (part, error) {
	var s shard
	err := s.set(text)
	return s, err
}
