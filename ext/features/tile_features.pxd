# Counted waits of one player: what the histogram and the furiten rule leave.
cdef struct Counted:
    float two_sided[34]
    float one_sided[34]  # gap and edge waits
    float paired[34]  # pair and single waits
    float total[34]
