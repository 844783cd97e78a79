package container

import "github.com/mdz/mdz/internal/container/checksum"

// maxTimesBytes bounds a record of times that is read. That of the most groups takes less than half.
const maxTimesBytes = 16 << 10

// TimesBefore returns the checked content of the record of times that stands before a
// search index, in a seekable file. It returns nil if there is none that can be trusted.
func (r *Reader) TimesBefore(index Section) []byte {
	s := r.tiedBefore(index, KindTimes)
	if s.Kind != KindTimes || s.BodyBytes > maxTimesBytes {
		return nil
	}
	body := make([]byte, s.BodyBytes)
	if _, err := r.parser.Source.Read(body, s.BodyOffset()); err != nil || checksum.Of(body) != s.BodySum {
		return nil
	}
	return body[:s.ContentBytes()]
}
