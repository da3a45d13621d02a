# The accounts of a zavor station. `zavor account` rewrites this file, and keeps no comments.
format: 1
accounts:
  Ștefan:
    role: operator
    password: scrypt$14$8$5$08c8c4e477fa7e2a80d9a8e8b102a246$344e0d33deb55e80cbe00b744701abc40b997d429fa4d70bd617ff9607daea36
