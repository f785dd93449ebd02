int base(void);
int answer(void) { return base() + 2; }
