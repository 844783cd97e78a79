//go:build !purego

package kernel

func find(f *Fingerprint, data []byte) int {
	at := 0
	// The assembly takes 64 places at a time, and only those that have all their bytes.
	whole := (len(data) - FingerprintBytes + 1) &^ 63
	if active >= avx2 && whole > 0 {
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

//go:noescape
func findAVX2(f *Fingerprint, data []byte) int

//go:noescape
func findAVX512(f *Fingerprint, data []byte) int
