"""How `legged` robots walk and recover, through `Walker`."""
