// Communicators, collectives and messages.
#include "binding.h"

#define COMM ((MPI_Comm)comm)

// Serialized rather than funneled costs nothing, and lets a subtest or a
// benchmark, which has a goroutine of its own, take its turn at calling MPI.
int rma_init(handle *world) {
	int provided;
	TRY(MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided));
	*world = (handle)MPI_COMM_WORLD;
	TRY(MPI_Comm_set_errhandler(MPI_COMM_SELF, MPI_ERRORS_RETURN));
	return MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
}

int rma_is_active(void) {
	int started, ended;
	MPI_Initialized(&started);
	MPI_Finalized(&ended);
	return started && !ended;
}

handle rma_comm_f2c(int fortran) {
	MPI_Comm comm = MPI_Comm_f2c(fortran);
#ifdef MPICH
	// MPICH converts without looking, but its handles carry their kind.
	const unsigned kind = 0x3c000000;
	if ((comm & kind) != (MPI_COMM_WORLD & kind)) return 0;
#endif
	return comm == MPI_COMM_NULL ? 0 : (handle)comm;
}

int rma_comm_dup(handle comm, handle *dup) {
	MPI_Comm made;
	TRY(MPI_Comm_dup(COMM, &made));
	*dup = (handle)made;
	return MPI_Comm_set_errhandler(made, MPI_ERRORS_RETURN);
}

int rma_comm_split(handle comm, int color, int key, handle *part) {
	MPI_Comm made;
	TRY(MPI_Comm_split(COMM, color, key, &made));
	*part = (handle)made;
	return MPI_SUCCESS;
}

int rma_comm_split_node(handle comm, handle *node) {
	MPI_Comm made;
	TRY(MPI_Comm_split_type(COMM, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &made));
	*node = (handle)made;
	return MPI_SUCCESS;
}

int rma_comm_shape(handle comm, int *rank, int *size) {
	TRY(MPI_Comm_rank(COMM, rank));
	return MPI_Comm_size(COMM, size);
}

int rma_comm_free(handle comm) {
	MPI_Comm freed = COMM;
	return MPI_Comm_free(&freed);
}

int rma_abort(handle comm, int code) { return MPI_Abort(COMM, code); }

int rma_probe(handle comm, int *source) {
	int found;
	MPI_Status status;
	TRY(MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, COMM, &found, &status));
	*source = found ? status.MPI_SOURCE : -1;
	return MPI_SUCCESS;
}

int rma_barrier(handle comm) { return MPI_Barrier(COMM); }

int rma_allreduce(handle comm, char *values, int count, int type, int op) {
	const int flip = rma_misorders(type, op);
	if (flip) rma_flip_signs(values, count, type);
	int code = MPI_Allreduce(MPI_IN_PLACE, values, count, to_type(type), to_op(op), COMM);
	if (flip) rma_flip_signs(values, count, type);
	return code;
}

int rma_exscan(handle comm, char *values, int count, int type) {
	return MPI_Exscan(MPI_IN_PLACE, values, count, to_type(type), MPI_SUM, COMM);
}

int rma_bcast(handle comm, char *values, int count, int type, int root) {
	return MPI_Bcast(values, count, to_type(type), root, COMM);
}

int rma_allgather(handle comm, char *recv, int count, int type) {
	return MPI_Allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, recv, count, to_type(type), COMM);
}

int rma_allgatherv(handle comm, char *recv, int *counts, int *starts, int type) {
	return MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, recv, counts, starts, to_type(type), COMM);
}

int rma_alltoall(handle comm, char *send, char *recv, int count, int type) {
	return MPI_Alltoall(send, count, to_type(type), recv, count, to_type(type), COMM);
}

int rma_alltoallv(handle comm, char *send, int *send_counts, int *send_starts,
                  char *recv, int *recv_counts, int *recv_starts, int type) {
	// MPICH takes two empty buffers at one address for an illegal alias.
	char unused[2];
	return MPI_Alltoallv(send ? send : &unused[0], send_counts, send_starts, to_type(type),
	                     recv ? recv : &unused[1], recv_counts, recv_starts, to_type(type), COMM);
}

int rma_ibarrier(handle comm, handle *request) {
	MPI_Request made;
	TRY(MPI_Ibarrier(COMM, &made));
	*request = (handle)made;
	return MPI_SUCCESS;
}

int rma_isend(handle comm, char *data, int bytes, int rank, int tag, handle *request) {
	MPI_Request made;
	TRY(MPI_Isend(data, bytes, MPI_BYTE, rank, tag, COMM, &made));
	*request = (handle)made;
	return MPI_SUCCESS;
}

int rma_irecv(handle comm, char *data, int bytes, int rank, int tag, handle *request) {
	MPI_Request made;
	TRY(MPI_Irecv(data, bytes, MPI_BYTE, rank < 0 ? MPI_ANY_SOURCE : rank, tag, COMM, &made));
	*request = (handle)made;
	return MPI_SUCCESS;
}

int rma_complete(handle request, int wait, int *done, int *source, int *bytes) {
	MPI_Request pending = (MPI_Request)request;
	MPI_Status status = {0};
	*done = 1;
	TRY(wait ? MPI_Wait(&pending, &status) : MPI_Test(&pending, done, &status));
	if (!*done) return MPI_SUCCESS;
	*source = status.MPI_SOURCE;
	return MPI_Get_count(&status, MPI_BYTE, bytes);
}

int rma_cancel(handle request) {
	MPI_Request pending = (MPI_Request)request;
	TRY(MPI_Cancel(&pending));
	return MPI_Wait(&pending, MPI_STATUS_IGNORE);
}
