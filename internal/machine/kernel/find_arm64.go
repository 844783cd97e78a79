//go:build !purego

package kernel

func find(f *Fingerprint, data []byte) int {
	at := 0
	// The assembly takes 32 places at a time, and only those that have all their bytes.
	whole := (len(data) - FingerprintBytes + 1) &^ 31
	if active >= neon && whole > 0 {
		at = findNEON(f, data[:whole])
		if at < whole {
			return at
		}
	}
	return at + findPortable(f, data[at:])
}

//go:noescape
func findNEON(f *Fingerprint, data []byte) int
