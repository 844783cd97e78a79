package segment

import "github.com/mdz/mdz/internal/method"

// cramps is what an Encoder has learnt from texts that did not fit its Room, so that it does not
// try the same in vain for every segment. A field is 0 until it has had to be lowered.
type cramps struct {
	workers int
	// textBytes is the most that is tried as one segment.
	textBytes int
}

// Reset prepares for the texts of another file, whose bytes must not depend on those before it.
func (e *Encoder) Reset() { e.cramps, e.precedent = cramps{}, precedent{} }

// packInRoom packs text as one segment, on as many threads as there is room for. It returns ErrNoRoom
// only if one thread cannot do it, so that the number of threads never decides the bytes.
func (e *Encoder) packInRoom(text []byte) (packed *Packed, err error) {
	e.arena.Reset()
	e.arena.Expect(expectedBytes(len(text)))
	if e.Room == 0 {
		return e.packWhole(text)
	}
	if e.cramps.textBytes > 0 && len(text) > e.cramps.textBytes {
		return nil, ErrNoRoom
	}
	for {
		room := e.Room - int64(e.workers())*packerBytesAt(e.zstdLevel())
		if e.arena.Within(room, func() { packed, err = e.packWhole(text) }) {
			return packed, err
		}
		if e.workers() == 1 {
			e.cramps.textBytes = len(text) - len(text)/8
			return nil, ErrNoRoom
		}
		e.cramps.workers = e.workers() / 2
	}
}

// expectedBytes is about what packing a text takes from the arena.
func expectedBytes(textBytes int) int {
	if textBytes < shortestWords {
		return 0
	}
	return 3*textBytes + 400<<10
}

// zstdLevel is the Encoder's level, unless zstd's tables for that would take over half of the Room.
func (e *Encoder) zstdLevel() int {
	level := e.Level
	for e.Room > 0 && level > method.DefaultLevel && packerBytesAt(level) > e.Room/2 {
		level--
	}
	return level
}
