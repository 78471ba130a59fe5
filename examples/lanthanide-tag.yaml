# Made-up data: two ideal helices, and the shifts of a point at (1, 9, 2) with axial -8.5, rhombic -3 and
# the angles (115, 140, 45), plus 0.02 ppm of noise. For your own, write structure: { file: protein.pdb }
# and shifts: { file: shifts.npc }.
title: Tensor and position of a lanthanide from amide shifts
model: pcs-fit
parameters:
  structure:
    format: pdb
    text: |
      ATOM      1  N   ALA A   1       6.381  -0.704 -13.900
      ATOM      2  H   ALA A   1       6.504  -0.547 -14.900
      ATOM      3  CA  ALA A   1       7.300   0.000 -13.000
      ATOM      4  N   ALA A   2       5.453   1.482 -12.400
      ATOM      5  H   ALA A   2       5.278   1.576 -13.400
      ATOM      6  CA  ALA A   2       4.601   2.265 -11.500
      ATOM      7  N   ALA A   3       3.462   0.189 -10.900
      ATOM      8  H   ALA A   3       3.400   0.000 -11.900
      ATOM      9  CA  ALA A   3       2.839  -0.787 -10.000
      ATOM     10  N   ALA A   4       5.081  -1.548  -9.400
      ATOM     11  H   ALA A   4       5.278  -1.576 -10.400
      ATOM     12  CA  ALA A   4       6.150  -1.992  -8.500
      ATOM     13  N   ALA A   5       6.510   0.349  -7.900
      ATOM     14  H   ALA A   5       6.504   0.547  -8.900
      ATOM     15  CA  ALA A   5       6.762   1.478  -7.000
      ATOM     16  N   ALA A   6       4.394   1.427  -6.400
      ATOM     17  H   ALA A   6       4.200   1.386  -7.400
      ATOM     18  CA  ALA A   6       3.238   1.478  -5.500
      ATOM     19  N   ALA A   7       3.700  -0.844  -4.900
      ATOM     20  H   ALA A   7       3.774  -1.028  -5.900
      ATOM     21  CA  ALA A   7       3.850  -1.992  -4.000
      ATOM     22  N   ALA A   8       6.057  -1.134  -3.400
      ATOM     23  H   ALA A   8       6.226  -1.028  -4.400
      ATOM     24  CA  ALA A   8       7.161  -0.787  -2.500
      ATOM     25  N   ALA A   9       5.933   1.238  -1.900
      ATOM     26  H   ALA A   9       5.800   1.386  -2.900
      ATOM     27  CA  ALA A   9       5.399   2.265  -1.000
      ATOM     28  N   ALA A  10       3.619   0.704  -0.400
      ATOM     29  H   ALA A  10       3.496   0.547  -1.400
      ATOM     30  CA  ALA A  10       2.700   0.000   0.500
      ATOM     31  N   ALA A  11       4.547  -1.482   1.100
      ATOM     32  H   ALA A  11       4.722  -1.576   0.100
      ATOM     33  CA  ALA A  11       5.399  -2.265   2.000
      ATOM     34  N   ALA A  12       6.538  -0.189   2.600
      ATOM     35  H   ALA A  12       6.600  -0.000   1.600
      ATOM     36  CA  ALA A  12       7.161   0.787   3.500
      ATOM     37  N   ALA A  13       4.919   1.548   4.100
      ATOM     38  H   ALA A  13       4.722   1.576   3.100
      ATOM     39  CA  ALA A  13       3.850   1.992   5.000
      ATOM     40  N   ALA A  14       3.490  -0.349   5.600
      ATOM     41  H   ALA A  14       3.496  -0.547   4.600
      ATOM     42  CA  ALA A  14       3.238  -1.478   6.500
      ATOM     43  N   ALA A  15       5.606  -1.427   7.100
      ATOM     44  H   ALA A  15       5.800  -1.386   6.100
      ATOM     45  CA  ALA A  15       6.762  -1.478   8.000
      ATOM     46  N   ALA A  16       6.300   0.844   8.600
      ATOM     47  H   ALA A  16       6.226   1.028   7.600
      ATOM     48  CA  ALA A  16       6.150   1.992   9.500
      ATOM     49  N   ALA A  17       3.943   1.134  10.100
      ATOM     50  H   ALA A  17       3.774   1.028   9.100
      ATOM     51  CA  ALA A  17       2.839   0.787  11.000
      ATOM     52  N   ALA A  18       4.067  -1.238  11.600
      ATOM     53  H   ALA A  18       4.200  -1.386  10.600
      ATOM     54  CA  ALA A  18       4.601  -2.265  12.500
      ATOM     55  N   ALA A  19      -3.619  -0.704  13.900
      ATOM     56  H   ALA A  19      -3.496  -0.547  14.900
      ATOM     57  CA  ALA A  19      -2.700  -0.000  13.000
      ATOM     58  N   ALA A  20      -4.547   1.482  12.400
      ATOM     59  H   ALA A  20      -4.722   1.576  13.400
      ATOM     60  CA  ALA A  20      -5.399   2.265  11.500
      ATOM     61  N   ALA A  21      -6.538   0.189  10.900
      ATOM     62  H   ALA A  21      -6.600  -0.000  11.900
      ATOM     63  CA  ALA A  21      -7.161  -0.787  10.000
      ATOM     64  N   ALA A  22      -4.919  -1.548   9.400
      ATOM     65  H   ALA A  22      -4.722  -1.576  10.400
      ATOM     66  CA  ALA A  22      -3.850  -1.992   8.500
      ATOM     67  N   ALA A  23      -3.490   0.349   7.900
      ATOM     68  H   ALA A  23      -3.496   0.547   8.900
      ATOM     69  CA  ALA A  23      -3.238   1.478   7.000
      ATOM     70  N   ALA A  24      -5.606   1.427   6.400
      ATOM     71  H   ALA A  24      -5.800   1.386   7.400
      ATOM     72  CA  ALA A  24      -6.762   1.478   5.500
      ATOM     73  N   ALA A  25      -6.300  -0.844   4.900
      ATOM     74  H   ALA A  25      -6.226  -1.028   5.900
      ATOM     75  CA  ALA A  25      -6.150  -1.992   4.000
      ATOM     76  N   ALA A  26      -3.943  -1.134   3.400
      ATOM     77  H   ALA A  26      -3.774  -1.028   4.400
      ATOM     78  CA  ALA A  26      -2.839  -0.787   2.500
      ATOM     79  N   ALA A  27      -4.067   1.238   1.900
      ATOM     80  H   ALA A  27      -4.200   1.386   2.900
      ATOM     81  CA  ALA A  27      -4.601   2.265   1.000
      ATOM     82  N   ALA A  28      -6.381   0.704   0.400
      ATOM     83  H   ALA A  28      -6.504   0.547   1.400
      ATOM     84  CA  ALA A  28      -7.300  -0.000  -0.500
      ATOM     85  N   ALA A  29      -5.453  -1.482  -1.100
      ATOM     86  H   ALA A  29      -5.278  -1.576  -0.100
      ATOM     87  CA  ALA A  29      -4.601  -2.265  -2.000
      ATOM     88  N   ALA A  30      -3.462  -0.189  -2.600
      ATOM     89  H   ALA A  30      -3.400  -0.000  -1.600
      ATOM     90  CA  ALA A  30      -2.839   0.787  -3.500
      ATOM     91  N   ALA A  31      -5.081   1.548  -4.100
      ATOM     92  H   ALA A  31      -5.278   1.576  -3.100
      ATOM     93  CA  ALA A  31      -6.150   1.992  -5.000
      ATOM     94  N   ALA A  32      -6.510  -0.349  -5.600
      ATOM     95  H   ALA A  32      -6.504  -0.547  -4.600
      ATOM     96  CA  ALA A  32      -6.762  -1.478  -6.500
      ATOM     97  N   ALA A  33      -4.394  -1.427  -7.100
      ATOM     98  H   ALA A  33      -4.200  -1.386  -6.100
      ATOM     99  CA  ALA A  33      -3.238  -1.478  -8.000
      ATOM    100  N   ALA A  34      -3.700   0.844  -8.600
      ATOM    101  H   ALA A  34      -3.774   1.028  -7.600
      ATOM    102  CA  ALA A  34      -3.850   1.992  -9.500
      ATOM    103  N   ALA A  35      -6.057   1.134 -10.100
      ATOM    104  H   ALA A  35      -6.226   1.028  -9.100
      ATOM    105  CA  ALA A  35      -7.161   0.787 -11.000
      ATOM    106  N   ALA A  36      -5.933  -1.238 -11.600
      ATOM    107  H   ALA A  36      -5.800  -1.386 -10.600
      ATOM    108  CA  ALA A  36      -5.399  -2.265 -12.500
  shifts:
    format: npc
    text: |
      1   N   0.266 0.02
      1   H   0.234 0.02
      2   N   0.355 0.02
      2   H   0.245 0.02
      3   N   0.420 0.02
      3   H   0.326 0.02
      4   N   0.493 0.02
      4   H   0.442 0.02
      5   N   0.850 0.02
      5   H   0.728 0.02
      6   N   1.319 0.02
      6   H   1.052 0.02
      8   N   0.940 0.02
      8   H   0.964 0.02
      9   N   1.962 0.02
      9   H   2.110 0.02
      10  N   1.148 0.02
      10  H   1.492 0.02
      11  N  -0.155 0.02
      11  H   0.231 0.02
      12  N  -0.563 0.02
      12  H  -0.029 0.02
      13  N  -3.188 0.02
      13  H  -2.326 0.02
      15  N  -1.716 0.02
      15  H  -1.593 0.02
      16  N  -2.383 0.02
      16  H  -2.659 0.02
      17  N  -2.784 0.02
      17  H  -3.205 0.02
      18  N  -1.423 0.02
      18  H  -1.608 0.02
      19  N  -0.581 0.02
      19  H  -0.489 0.02
      20  N  -0.530 0.02
      20  H  -0.449 0.02
      22  N  -0.475 0.02
      22  H  -0.536 0.02
      23  N  -0.996 0.02
      23  H  -1.012 0.02
      24  N   0.117 0.02
      24  H   0.003 0.02
      25  N   0.154 0.02
      25  H  -0.004 0.02
      26  N  -0.100 0.02
      26  H  -0.335 0.02
      27  N   0.854 0.02
      27  H   0.620 0.02
      29  N   0.499 0.02
      29  H   0.463 0.02
      30  N   0.749 0.02
      30  H   0.799 0.02
      31  N   0.633 0.02
      31  H   0.778 0.02
      32  N   0.339 0.02
      32  H   0.368 0.02
      33  N   0.306 0.02
      33  H   0.355 0.02
      34  N   0.159 0.02
      34  H   0.246 0.02
      36  N   0.070 0.02
      36  H   0.106 0.02
