package kernel

// FingerprintBytes is how many bytes a fingerprint looks at.
const FingerprintBytes = 4

// A Fingerprint finds the places where any of several short patterns may
// start. Patterns share eight lanes, and a place passes when some lane allows
// both nibbles of each of its bytes, so the caller must confirm what is found.
type Fingerprint struct {
	lanes [FingerprintBytes][2][16]byte
}

// Allow lets the byte at offset pass in a lane when it equals value in the bits of mask.
func (f *Fingerprint) Allow(lane, offset int, value, mask byte) {
	for nibble := range byte(16) {
		if (nibble^value)&mask&15 == 0 {
			f.lanes[offset][0][nibble] |= 1 << lane
		}
		if (nibble^value>>4)&(mask>>4) == 0 {
			f.lanes[offset][1][nibble] |= 1 << lane
		}
	}
}

// Lanes returns the lanes that allow the start of data. Bytes past its end pass.
func (f *Fingerprint) Lanes(data []byte) byte {
	lanes := byte(0xff)
	for offset, b := range data[:min(len(data), FingerprintBytes)] {
		lanes &= f.lanes[offset][0][b&15] & f.lanes[offset][1][b>>4]
	}
	return lanes
}

// Find returns the first place in data that passes, or len(data).
func (f *Fingerprint) Find(data []byte) int {
	at := 0
	if whole := (len(data) - FingerprintBytes + 1) &^ 63; active >= avx2 && whole > 0 {
		if active >= avx512 {
			at = findAVX512(f, data[:whole])
		} else {
			at = findAVX2(f, data[:whole])
		}
		if at < whole {
			return at
		}
	}
	return at + findPortable(f, data[at:])
}

func findPortable(f *Fingerprint, data []byte) int {
	first, second := &f.lanes[0], &f.lanes[1]
	for at, b := range data {
		lanes := first[0][b&15] & first[1][b>>4]
		if at+1 < len(data) {
			lanes &= second[0][data[at+1]&15] & second[1][data[at+1]>>4]
		}
		if lanes != 0 && f.Lanes(data[at:]) != 0 {
			return at
		}
	}
	return len(data)
}
