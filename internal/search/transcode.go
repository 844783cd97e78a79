package search

import (
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"

	"github.com/mdz/mdz/internal/input/charset"
	"github.com/mdz/mdz/internal/segment"
)

// A transcoder turns the text into UTF-8 on its way to the search, if its
// encoding was named or it starts with a UTF-16 byte-order mark.
type transcoder struct {
	decided bool
	// start is the text, while it is too short to tell.
	start []byte
	// writer adds to decoded, which is searched when a whole piece has gone through.
	writer  io.WriteCloser
	decoded []byte
}

func (t *transcoder) isInUse() bool { return t.writer != nil || len(t.start) > 0 }

func (t *transcoder) Write(p []byte) (int, error) {
	t.decoded = append(t.decoded, p...)
	return len(p), nil
}

func (s *Searcher) startTranscoding(e encoding.Encoding) {
	t := &s.transcoder
	t.writer = transform.NewWriter(t, charset.Decoder(e))
	t.decided = true
}

// feedExcerpt is feed for a text that may have lost some of its blocks.
func (s *Searcher) feedExcerpt(e segment.Excerpt) error {
	j := &s.joiner
	if e.Loss == nil {
		if !s.readsInOrder() {
			j.fed = e.Before
		}
		return s.feed(e.Text)
	}
	s.transcoder.decided = true
	if !s.readsInOrder() {
		return s.lose(e)
	}
	// The file's tables do not count these lines. The rest of the text keeps its place within a unit of UTF-16.
	s.plan.LosePlaces()
	j.fed.Open = true
	if err := s.lose(segment.Excerpt{Before: j.fed, Loss: e.Loss}); err != nil {
		return err
	}
	j.fed.Bytes = j.seen
	return s.feed([]byte("?")[:e.Loss.Bytes%2])
}

// feed searches the next piece of a text that arrives whole and in order, in any encoding.
func (s *Searcher) feed(text []byte) error {
	t := &s.transcoder
	if !t.decided && len(text) > 0 {
		if len(t.start) > 0 {
			text = append(t.start, text...)
			t.start = nil
		}
		if charset.MayStartUTF16(text) {
			t.start = append(t.start, text...)
			return nil
		}
		t.decided = true
		if marked := charset.UTF16(text); marked != nil {
			s.startTranscoding(marked)
		}
	}
	if t.writer == nil {
		return s.feedUTF8(text)
	}
	t.decoded = t.decoded[:0]
	if _, err := t.writer.Write(text); err != nil {
		return err
	}
	return s.feedUTF8(t.decoded)
}

func (s *Searcher) flushTranscoder() error {
	t := &s.transcoder
	if t.writer == nil {
		return s.feedUTF8(t.start)
	}
	t.decoded = t.decoded[:0]
	if err := t.writer.Close(); err != nil {
		return err
	}
	return s.feedUTF8(t.decoded)
}
