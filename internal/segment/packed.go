package segment

import "slices"

// ReadPacked returns the checked bytes of block i of a segment in a seekable file. They lie in the buffer, which it may grow.
func (s *Segment) ReadPacked(i int, buffer *[]byte) ([]byte, error) {
	block := &s.Blocks[i]
	size := int(block.End() - block.Offset)
	*buffer = slices.Grow((*buffer)[:0], size)[:size]
	if _, err := s.Source.Read(*buffer, s.BlocksOffset+block.Offset); err != nil {
		return nil, err
	}
	packed, ok := block.Verify(*buffer)
	if !ok {
		return nil, s.damaged(i, "fails its checksum")
	}
	return packed, nil
}
