package tagged

import (
	"bytes"

	"github.com/mdz/mdz/internal/machine/arena"
	"github.com/mdz/mdz/internal/machine/kernel"
	"github.com/mdz/mdz/internal/method"
	"github.com/mdz/mdz/internal/words/vocab"
)

// writeLine adds a line to the runs. It is not ok if the block's text would be too long.
func (b *block) writeLine(l line) (ok bool) {
	left, right := l.left, l.right
	slots, ok := b.writeNumbers(l)
	if !ok {
		return false
	}
	start := b.written
	head := b.afterNewlines(left)
	n := start + copy(b.out[start:], head)
	n = b.writeTags(b.tags[left:right+1], slots, n)
	if n > b.limit() {
		return false
	}
	b.written = n - len(b.afterNewlines(right))

	if b.lastRight < 0 || b.detail == method.LinesInPlace && left != b.lastRight {
		b.runs = append(b.runs, b.placeOf(left))
	}
	b.lastRight = right
	run := &b.runs[len(b.runs)-1]
	run.Bytes += b.written - start
	return run.Offset+run.Bytes <= b.limit()
}

// afterNewlines returns the text of a left that belongs to its line.
func (b *block) afterNewlines(left int) []byte {
	if left == 0 {
		return nil
	}
	text := b.text(b.tags[left])
	return text[bytes.LastIndexByte(text, '\n')+1:]
}

// writeTags writes the tags after the first from n on, and returns where they end. It stops once that is past the limit.
func (b *block) writeTags(tags []uint32, numbers []kernel.Slot, n int) int {
	out, limit, lists := b.out, b.limit(), b.tokens
	before := tags[0]
	for _, tag := range tags[1:] {
		if n > limit {
			break
		}
		out[n] = ' '
		n += spaces(before, tag)
		before = tag
		to := (*kernel.Slot)(out[n : n+len(kernel.Slot{})])
		if tag&vocab.MarkBit != 0 {
			*to = numbers[0]
			n += int(numbers[0][kernel.SlotText] & kernel.SlotText)
			numbers = numbers[1:]
			continue
		}
		index := tag & indexMask
		text := lists[index/vocab.ListTokens].Token(int(index % vocab.ListTokens))
		// Most tokens are short, and a fixed size spares a call.
		*to = kernel.Slot(text[:len(to)])
		if len(text) > len(to) {
			copy(out[n:], text)
		}
		n += len(text)
	}
	return n
}

// placeOf returns an empty run that starts with the line after a left.
func (b *block) placeOf(left int) method.Run {
	if b.detail != method.LinesInPlace {
		return method.Run{}
	}
	for b.measured < left {
		end := min(b.measured+batchTags, left)
		b.measure(b.tags[b.measured : end+1])
		b.measured = end
	}
	place := b.before
	place.Offset -= len(b.afterNewlines(left))
	return place
}

// measure adds the tags after the first to the text before.
func (b *block) measure(tags []uint32) {
	size, newlines := kernel.SumTags(tags)
	tags = tags[1:]
	odd := arena.Fit(&b.memory, &b.odd, len(tags)+kernel.PickSlack)
	for _, i := range odd[:kernel.Pick(tags, kernel.TagSize|vocab.MarkBit, 0, odd)] {
		text := b.text(tags[i])
		size += len(text)
		if tags[i]&kernel.TagNewline != 0 {
			newlines += bytes.Count(text, []byte{'\n'}) - 1
		}
	}
	b.before.Offset += size
	b.before.Newlines += newlines
}
