package mpi

// Traffic is what one rank has moved to or from other ranks. Each byte is
// counted by one rank only, so the sum over ranks is the job's total: a message
// by its sender, a one-sided operation and the values it fetches by its origin,
// and a block of a collective by its source, once for each rank that receives it.
type Traffic struct {
	Bytes, Messages int64
}

// Traffic is this rank's total so far, over the world, all communicators split
// from it and all their windows. It is not collective.
func (c *Comm) Traffic() Traffic { return c.job.traffic }

// TrafficByRank appends to dst the bytes of [Comm.Traffic] for each rank of the world.
func (c *Comm) TrafficByRank(dst []int64) []int64 { return append(dst, c.job.bytesByRank...) }

// count records one message between this rank and another.
func (c *Comm) count(rank, bytes int) {
	if rank == c.rank {
		return
	}
	c.job.traffic.Bytes += int64(bytes)
	c.job.traffic.Messages++
	c.job.bytesByRank[c.members[rank].world] += int64(bytes)
}

// countFrom records a block that goes to all ranks from first up.
func (c *Comm) countFrom(first, bytes int) {
	for rank := first; rank < c.size && bytes > 0; rank++ {
		c.count(rank, bytes)
	}
}
