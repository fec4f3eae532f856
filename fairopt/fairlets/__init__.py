"""The algorithm of Ahmadian, Epasto, Kumar and Mahdian, *Fair Correlation Clustering*, AISTATS 2020."""
