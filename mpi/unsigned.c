// Minimum and maximum of unsigned numbers on an MPI that compares them as
// signed ones, as MPICH 4.0 does. Like the rest of the project, this assumes
// that the lowest byte comes first.
#include "binding.h"

#include <string.h>

int rma_misorders(int type, int op) {
	static int known, wrong;
	if ((op != OP_MIN && op != OP_MAX) || (type != TYPE_UINT8 && type != TYPE_UINT32 && type != TYPE_UINT64)) return 0;
	if (!known) {
		uint32_t large = UINT32_MAX, larger = 1;
		MPI_Reduce_local(&large, &larger, 1, MPI_UINT32_T, MPI_MAX);
		known = 1;
		wrong = larger != UINT32_MAX;
	}
	return wrong;
}

void rma_flip_signs(char *values, int count, int type) {
	for (intptr_t i = 1; i <= count; i++) values[i * type_size(type) - 1] ^= 0x80;
}

enum { BATCH = 256 };

// Reads a batch of elements, and then swaps in those operands that are better, until none is.
static int swap_batch(MPI_Win win, int op, int type, int rank, MPI_Aint at, int n, char *data, char *fetched) {
	const intptr_t size = type_size(type);
	uint64_t operand[BATCH] = {0}, old[BATCH] = {0}, found[BATCH] = {0};
	char settled[BATCH] = {0};
	for (int i = 0; i < n; i++) {
		memcpy(&operand[i], data + i * size, size);
		TRY(MPI_Fetch_and_op(&operand[i], &old[i], to_type(type), rank, at + i, MPI_NO_OP, win));
	}
	TRY(MPI_Win_flush(rank, win));
	for (int swaps = 1; swaps > 0;) {
		swaps = 0;
		for (int i = 0; i < n; i++) {
			settled[i] |= op == OP_MAX ? old[i] >= operand[i] : old[i] <= operand[i];
			if (settled[i]) continue;
			TRY(MPI_Compare_and_swap(&operand[i], &old[i], &found[i], to_type(type), rank, at + i, win));
			swaps++;
		}
		if (swaps > 0) TRY(MPI_Win_flush(rank, win));
		for (int i = 0; i < n; i++) {
			if (settled[i]) continue;
			settled[i] = found[i] == old[i];
			old[i] = found[i];
		}
	}
	for (int i = 0; fetched && i < n; i++) memcpy(fetched + i * size, &old[i], size);
	return MPI_SUCCESS;
}

int rma_swap_extremes(handle win, int op, int type, int rank, intptr_t at, int n, char *data, char *fetched) {
	for (intptr_t i = 0; i < n; i += BATCH) {
		const intptr_t skip = i * type_size(type);
		TRY(swap_batch((MPI_Win)win, op, type, rank, at + i, n - i < BATCH ? n - i : BATCH,
		               data + skip, fetched ? fetched + skip : NULL));
	}
	return MPI_SUCCESS;
}
