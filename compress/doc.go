// Package compress encodes bitmaps, such as the frontiers of a graph search, for sending. It needs neither MPI nor cgo.
//
// Bit i of a bitmap is bit i%64 of its word i/64. A [Coder] appends a bitmap's encoding to the caller's buffer,
// and decodes by OR, so that messages from several senders merge with no copy. An encoding holds neither its codec
// nor the bitmap's length: both ends know them.
//
// When both ends also know which positions the receiver cares about, [Pack] drops the others before encoding
// and [UnpackOr] puts the rest back. The mask of those positions is the pruning vector of C. Liu,
// "Optimization communication for BFS based on 1D-partition", J. Phys.: Conf. Ser. 1684 012125 (2020).
package compress
