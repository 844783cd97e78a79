package search

import (
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"

	"github.com/mdz/mdz/internal/search/charset"
)

// A transcoder turns the text into UTF-8 on its way to the search, if its
// encoding was named or it starts with a UTF-16 byte-order mark.
type transcoder struct {
	decided bool
	start   []byte // the text, while it is too short to tell
	writer  io.WriteCloser
}

type feeder struct {
	searcher *Searcher
	buffer   []byte
}

// Write copies p, because a scan may change its text.
func (f *feeder) Write(p []byte) (int, error) {
	f.buffer = append(f.buffer[:0], p...)
	return len(p), f.searcher.feedUTF8(f.buffer)
}

func (s *Searcher) startTranscoding(e encoding.Encoding) {
	t := &s.transcoder
	t.writer, t.decided = transform.NewWriter(&feeder{searcher: s}, charset.Decoder(e)), true
}

// feed searches the next piece of a text that arrives whole and in order, in any encoding.
func (s *Searcher) feed(text []byte) error {
	t := &s.transcoder
	if !t.decided {
		if len(t.start) > 0 {
			text = append(t.start, text...)
		}
		if t.start = nil; charset.MayStartUTF16(text) {
			t.start = append(t.start, text...)
			return nil
		}
		if t.decided = true; charset.UTF16(text) != nil {
			s.startTranscoding(charset.UTF16(text))
		}
	}
	if t.writer == nil {
		return s.feedUTF8(text)
	}
	_, err := t.writer.Write(text)
	return err
}

func (s *Searcher) flushTranscoder() error {
	if t := &s.transcoder; t.writer != nil {
		return t.writer.Close()
	} else if len(t.start) > 0 {
		return s.feedUTF8(t.start)
	}
	return nil
}
