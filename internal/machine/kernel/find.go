package kernel

// FingerprintBytes is how many bytes a fingerprint looks at.
const FingerprintBytes = 4

// A Fingerprint finds the places where any of several short patterns may
// start. Patterns share eight lanes, and a place passes when some lane allows
// both nibbles of each of its bytes, so the caller must confirm what is found.
type Fingerprint struct {
	// For each offset and each value of its low and its high nibble, one bit for each lane that allows it.
	lanes [FingerprintBytes]nibbleLanes
}

type nibbleLanes struct{ low, high [16]byte }

func (n *nibbleLanes) allowing(b byte) byte { return n.low[b&15] & n.high[b>>4] }

// Allow lets the byte at offset pass in a lane when it equals value in the bits of mask.
func (f *Fingerprint) Allow(lane, offset int, value, mask byte) {
	for nibble := range byte(16) {
		if (nibble^value)&mask&15 == 0 {
			f.lanes[offset].low[nibble] |= 1 << lane
		}
		if (nibble^value>>4)&(mask>>4) == 0 {
			f.lanes[offset].high[nibble] |= 1 << lane
		}
	}
}

// Lanes returns the lanes that allow the start of data. Bytes past its end pass.
func (f *Fingerprint) Lanes(data []byte) byte {
	lanes := byte(0xff)
	for offset, b := range data[:min(len(data), FingerprintBytes)] {
		lanes &= f.lanes[offset].allowing(b)
	}
	return lanes
}

// Find returns the first place in data that passes, or len(data).
func (f *Fingerprint) Find(data []byte) int {
	return find(f, data)
}

// findPortable tries two bytes first, which rules out most places.
func findPortable(f *Fingerprint, data []byte) int {
	first, second := &f.lanes[0], &f.lanes[1]
	for at, b := range data {
		lanes := first.allowing(b)
		if at+1 < len(data) {
			lanes &= second.allowing(data[at+1])
		}
		if lanes != 0 && f.Lanes(data[at:]) != 0 {
			return at
		}
	}
	return len(data)
}
