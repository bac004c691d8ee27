shared int balance = 10;

bool withdraw(int sum) {
  int seen = balance;
  if (seen < sum) return false;
  balance = seen - sum;
  return true;
}

thread ann {
  bool paid = withdraw(7);
}

thread bob {
  bool paid = withdraw(7);
}

final {
  assert(balance >= 0);
}
