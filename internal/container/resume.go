package container

import (
	"errors"
)

// A trail is what a Reader remembers in order to resume.
type trail struct {
	// settled is the end of the last framing that was checked. If that is a head, these blocks are due there.
	settled       int64
	blocks        []Block
	looksLikeText bool

	// notBefore lies past the place of the last resumption, so that each makes progress.
	notBefore int64
	// searched counts the bytes that all resumptions have read.
	searched int64
}

func (r *Reader) settle(at int64) {
	r.trail.settled = at
	r.trail.blocks = nil
	// Forgetting in pieces spares moving what has been read ahead, time after time.
	if at-r.tape.from > tapePieceBytes || len(r.tape.kept) < maxScratchBytes {
		r.tape.forget(at - int64(StartBytes))
	}
}

// looksLikeText is false for a segment that may well be made of compressed files.
func looksLikeText(h *Head) bool {
	return len(h.Model) > 0 || h.BlockBytes() < h.Text().Bytes && !h.Text().Open
}

// A Gap is the part of a file that Resume passed over.
type Gap struct {
	From, To int64
	// Exact says that no text was in it. Otherwise the Before of all later segments may be wrong, in bytes and in lines.
	Exact bool
	// Last says that nothing usable follows it.
	Last bool
}

// Resume goes on after Next or Reset has reported damage. Next then gives the first segment after the
// fault that is known to be the file's own, and not part of an mdz file in its text, or else io.EOF.
// The blocks of a stream's earlier segments can no longer be read. An error is one of the source.
func (r *Reader) Resume() (Gap, error) {
	s := search{trail: &r.trail, file: r.parser.Source, tape: &r.tape}
	if !r.Seekable() {
		if !r.tape.rewinds {
			return Gap{}, errors.New("the reader of a stream was not made resumable")
		}
		s.file = FileSource(&r.tape)
	}
	s.parser = Parser{Source: FileSource(&s)}

	fault := s.examine(&r.trail)
	found, ok := s.findRun(fault)
	if s.err != nil {
		return Gap{}, s.err
	}
	gap := Gap{From: fault.from, To: max(fault.from, found.offset), Last: !ok}
	if !ok {
		r.at = gap.To
		r.ended = true
		return gap, nil
	}
	gap.Exact = found.offset == fault.due && (!found.isHead || found.textOffset == r.member.text)
	if found.isHead && found.textOffset > r.member.text {
		r.text.Bytes += found.textOffset - r.member.text
	}
	r.enter(found)
	r.trail.notBefore = found.offset + 1
	if !r.Seekable() {
		r.tape.at = r.at
		r.parser.Source = StreamSource(&r.tape)
		r.parser.Source.at = r.at
	}
	return gap, nil
}

// An entrance is a place from which a file can be walked: a member's start, or a head.
type entrance struct {
	offset     int64
	version    int
	isHead     bool
	textOffset int64
}

func (r *Reader) enter(e entrance) {
	r.member.restart(e.offset, e.version)
	r.member.entered = e.isHead
	r.member.text = e.textOffset
	r.at = e.offset
	if !e.isHead {
		r.at += int64(StartBytes)
	}
	r.settle(r.at)
}
