//go:build !purego

package kernel

func lookup(d *Dictionary, t *Tokens, first int, ids []uint32, s *LookupScratch) int {
	if active >= avx2 {
		return lookupAVX2(d, t, first, ids, s)
	}
	return lookupPortable(d, t, first, ids, s)
}

//go:noescape
func lookupAVX2(d *Dictionary, t *Tokens, first int, ids []uint32, s *LookupScratch) int
