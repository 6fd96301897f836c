"""The upper bound of repelling traps, by branch and bound. Floats steer it, and whole numbers decide.

Write the traps' law as sites with vectors v, let A be the sum of v v', and let e_k sum the principal minors
of size k. By Cauchy-Binet an attack that catches each site's trap with probability z survives with
probability e_k(B) / e_k(A), where B = A - sum z v v'. Any triangular R gives a positive matrix C with

    e_k(B) <= (trace(C B) / k)^k / w.

If the vectors have k entries, C = R'R and w = det C, by the inequality of means on the eigenvalues of R B R'.
If k = 2, take Y = R'R, C = trace(Y) I - Y and w = e_2(Y): the quadratic form e_2 has one positive direction,
so it obeys the reverse Cauchy-Schwarz inequality. Now trace(C B) is linear in the attack. If
worth x length + trace(C B) <= H throughout a box, the inequality of means on k + 1 terms gives

    length x survival <= (H / (k + 1))^(k + 1) / (worth w e_k(A)).
"""
