package kernel

import "encoding/binary"

const (
	// PasteBytes is the size at which Paste stops, so that the text and its numbers stay in the cache.
	PasteBytes = 4 << 10
	// MostClipBytes bounds the text of a Clip, and masks the offset in a record.
	MostClipBytes = 1<<16 - 1
	// MostClipHoles bounds its holes.
	MostClipHoles = 255
	// ClipHoleBytes is the size of a hole's record.
	ClipHoleBytes = 4
	// ClipsSlack is the room that Clips need past their data.
	ClipsSlack = 128
	// PasteTextRoom is the room that Paste needs for its text.
	PasteTextRoom = PasteBytes + 1 + MostClipBytes + ClipsSlack
	// PasteHolesRoom is the room that it needs for the holes, and for their fields.
	PasteHolesRoom = PasteBytes + MostClipHoles + 8
)

// A Clip is the whole text of an entry, with a hole of one byte for each number. Its first word is an offset in the data,
// where the records of its holes are followed by its text. Its second is, from the top, its size (16 bits),
// its holes (8) and its flags (8). A record is a field above the offset after its hole, in 16 bits each and little-endian.
type Clip [2]uint32

// NewClip takes the flags of a slot.
func NewClip(start, size, holes int, flags byte) Clip {
	return Clip{uint32(start), uint32(size)<<16 | uint32(holes)<<8 | uint32(flags)}
}

// ClipHole returns the record of a hole.
func ClipHole(field, after int) uint32 { return uint32(field)<<16 | uint32(after) }

// Size returns the size of the clip's text.
func (c Clip) Size() int { return int(c[1] >> 16) }

// Holes returns the number of the clip's holes.
func (c Clip) Holes() int { return int(uint8(c[1] >> 8)) }

// Flags returns the clip's spacing flags.
func (c Clip) Flags() byte { return byte(c[1]) }

// In returns the clip's part of the data.
func (c Clip) In(data []byte) (holes, text []byte) {
	start := int(c[0]) + ClipHoleBytes*c.Holes()
	return data[c[0]:start], data[start : start+c.Size()]
}

// Clips has a Clip for each entry of a vocabulary.
type Clips struct {
	Index []Clip
	Data  []byte
}

// Paste writes the clips of the first entries to text, after an entry with the flags in before. For each hole it
// lists the offset after it, and its field. It returns how many entries it has taken, which is at least one, and the
// numbers of the bytes and the holes. Every entry must index a clip that lies within the data.
func (c *Clips) Paste(entries []uint32, before byte, text []byte, holes, fields []uint32) (taken, size, count int) {
	_, _ = entries[0], c.Data[:len(c.Data)+ClipsSlack]
	return paste(c, entries, before, text[:PasteTextRoom], holes[:PasteHolesRoom], fields[:PasteHolesRoom])
}

// A round moves more holes and more text than most clips have, since a branch on their number cannot be predicted.
func pastePortable(c *Clips, entries []uint32, before byte, text []byte, holes, fields []uint32) (taken, size, count int) {
	data := c.Data[:cap(c.Data)]
	for ; taken < len(entries) && size < PasteBytes; taken++ {
		clip := item(c.Index, entries[taken])
		*item(text, size) = ' '
		size += Spaces(before, clip.Flags())
		before = clip.Flags()

		start := int(clip[0])
		for done := 0; ; done += 4 {
			listFourHoles(eight(holes, count+done), eight(fields, count+done), sixteen(data, start+ClipHoleBytes*done), uint32(size))
			if done+4 >= clip.Holes() {
				break
			}
		}
		count += clip.Holes()
		start += ClipHoleBytes * clip.Holes()

		move64(text, size, data, start)
		for done := 64; done < clip.Size(); done += 128 {
			move64(text, size+done, data, start+done)
			move64(text, size+done+64, data, start+done+64)
		}
		size += clip.Size()
	}
	return taken, size, count
}

func listFourHoles(holes, fields *[8]uint32, records *[4 * ClipHoleBytes]byte, start uint32) {
	half := func(at int) uint32 { return uint32(binary.LittleEndian.Uint16(records[at:])) }
	holes[0], fields[0] = start+half(0), half(2)
	holes[1], fields[1] = start+half(4), half(6)
	holes[2], fields[2] = start+half(8), half(10)
	holes[3], fields[3] = start+half(12), half(14)
}
