"""The zero test, and the normal forms and evaluations that it rests on."""
