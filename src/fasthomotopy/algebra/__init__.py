"""The coefficient field, linear systems, ideals, normal forms, the zero test and shortening."""
