"""Reading a glossary in the forms that people and other recognisers keep one in."""
